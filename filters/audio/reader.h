/* The inside of psm_audio. */
#ifndef PSM_AUDIO_READER_H
#define PSM_AUDIO_READER_H

#include <polesmith/audio.h>
#include <sndfile.h>

#include "base/context.h"

struct psm_audio {
    SNDFILE *file;
    SF_INFO info;
    int descriptor;
    bool is_pipe;
    char *name;          /* for messages */
    sf_count_t position; /* in frames */
};

/* Reads from a copy of the descriptor. */
psm_status psm_audio_from_descriptor(psm_context *context, int descriptor, const char *name,
                                     psm_audio **audio);

/* Reads up to `frames` interleaved frames, with full scale at 1. Fewer means the end. Refuses NaN and
 * infinity. */
psm_status psm_audio_read(psm_context *context, psm_audio *audio, double *samples, size_t frames,
                          size_t *got);

psm_status psm_audio_rewind(psm_context *context, psm_audio *audio);

/* The share that has been read, 0 to 1. */
double psm_audio_done(const psm_audio *audio);

/* An empty file with no name. On success the caller closes it. */
psm_status psm_open_scratch(psm_context *context, int *descriptor);

/* The last error of a file, or with NULL of a failed open, as words to go in a message. */
enum { PSM_SNDFILE_REASON_BYTES = 160 };
void psm_sndfile_reason(SNDFILE *file, char why[PSM_SNDFILE_REASON_BYTES]);

#endif
