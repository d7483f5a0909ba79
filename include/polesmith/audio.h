/* Audio files: impulse responses, their spectra, and filtering. */
#ifndef POLESMITH_AUDIO_H
#define POLESMITH_AUDIO_H

#include <polesmith/filter.h>

PSM_BEGIN_DECLARATIONS

PSM_END_DECLARATIONS

#endif
