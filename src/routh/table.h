/* The Routh array as a textbook prints it. It is for display: verdicts come from count.h. */
#ifndef PSM_ROUTH_TABLE_H
#define PSM_ROUTH_TABLE_H

#include "routh/count.h"

enum { PSM_MAX_TABLE_DEGREE = 200 };

/* Numbers are text in UTF-8: exact where that is short, and otherwise six digits. No sign is ever lost.
 * After a zero pivot an entry is its leading term for small positive ε, such as -12/ε. */
typedef struct {
    slong power; /* of s, which labels the row */
    size_t count;
    psm_short_text *cells;
    int sign;                /* of the first cell */
    bool changes_sign;       /* from the row above */
    bool had_zero_pivot;     /* its first cell was zero, and is now ε */
    char *auxiliary;         /* if the row was all zero: the polynomial whose derivative replaced it */
    psm_short_text quotient; /* the first cell of the row above over this one; empty in the top row */
} psm_routh_row;

typedef struct {
    char *preface;    /* what was done first, such as the substitution in z; may be empty */
    char *polynomial; /* in s: the one that is tabulated */
    size_t row_count;
    psm_routh_row *rows;
    size_t fraction_length; /* the quotients of rows 1 to this are Hurwitz's continued fraction */
    slong sign_changes;
    char *conclusion; /* what the table shows, checked against the exact counts */
} psm_routh_table;

/* `poly` is not zero, and the domain is s or z. A degree over the limit, or numbers that grow too long, give
 * PSM_OVER_LIMIT within a second. Clear the table even after a failure. */
psm_status psm_routh_table_init(psm_context *context, const psm_poly *poly, psm_domain domain,
                                psm_routh_table *table);
void psm_routh_table_clear(psm_routh_table *table);

/* Appends what is remarkable about a row, such as "sign change", or nothing. */
void psm_routh_append_remark(psm_text *text, const psm_routh_row *row);

/* Appends the whole table as aligned lines. */
void psm_routh_append(psm_text *text, const psm_routh_table *table);

#endif
