/* The spectrum of an impulse response in a file. */
#ifndef PSM_AUDIO_SPECTRUM_H
#define PSM_AUDIO_SPECTRUM_H

#include "analysis/response.h"
#include "audio/reader.h"

/* As psm_sweep_filter. Unwrapping follows the phase up from the lowest frequency that the file resolves. */
psm_status psm_sweep_audio(psm_context *context, psm_audio *audio, size_t channel, bool unwrap,
                           psm_sweep *sweep);

#endif
