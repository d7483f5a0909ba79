/* Letter case and units, in ASCII whatever the locale. */
#ifndef PSM_BASE_WORDS_H
#define PSM_BASE_WORDS_H

#include <polesmith/words.h>

static inline char psm_lower(char c)
{
    if (c >= 'A' && c <= 'Z')
        return (char)(c - 'A' + 'a');
    return c;
}

/* Both ignore letter case. */
bool psm_same_word(const char *a, const char *b);
bool psm_starts_with(const char *text, const char *prefix);

typedef struct {
    const char *suffix;
    unsigned multiplier;
    bool is_angular; /* rad/s, to be divided by 2 pi */
} psm_frequency_unit;

/* The unit that the whole of `suffix` names, after any spaces; "" is Hz. NULL if it names none. */
const psm_frequency_unit *psm_frequency_unit_named(const char *suffix);

#endif
