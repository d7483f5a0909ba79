/* Numbers and the user's words, spelled so that another language takes them as they are meant. */
#ifndef PSM_FORMATS_LITERAL_H
#define PSM_FORMATS_LITERAL_H

#include "formats/format.h"

/* A stored number, with the digits that its type needs. It always has a point, as in 1.0 or 2.0e-05: Faust
 * would take it for an integer without one, and YAML 1.1 for a string. */
psm_short_text psm_real_literal(double value, bool is_float);

/* A double in full, with no exponent. */
void psm_add_plain_decimal(psm_text *out, double value);

/* Real literals, each followed by `suffix`, with `separator` between them. */
void psm_add_reals(psm_text *out, const psm_export *job, const double *values, size_t count,
                   const char *suffix, const char *separator);

/* Each stored section as b0, b1, b2, a0, a1, a2, between `before` and `after`. */
void psm_add_rows(psm_text *out, const psm_export *job, const char *before, const char *after);

/* One line of valid UTF-8, with nothing in it that a terminal or an editor would act on. */
void psm_add_printable(psm_text *out, const char *words);

/* The same, cut to a modest length, and unable to end a comment or carry it on to the next line. */
void psm_add_comment_text(psm_text *out, const char *words);

/* The job's name in capitals, for a macro. */
typedef struct {
    char text[PSM_NAME_BYTES];
} psm_macro_name;

psm_macro_name psm_macro_name_of(const psm_export *job);

/* A stored fixed-point coefficient, as the integer in the target's memory. */
long long psm_word_of(const psm_export *job, double coefficient);

/* The five numbers of a section that targets without an a0 take. */
typedef struct {
    double values[5];
} psm_five;

psm_five psm_textbook_five(const psm_section *section); /* b0 b1 b2 a1 a2 */
psm_five psm_negated_five(const psm_section *section);  /* b0 b1 b2 -a1 -a2 */

#endif
