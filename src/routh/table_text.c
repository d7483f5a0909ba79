/* The Routh array as aligned lines. */
#include "routh/table.h"

void psm_routh_append_remark(psm_text *text, const psm_routh_row *row)
{
    if (row->auxiliary)
        psm_text_printf(text, "zero row: the derivative of the auxiliary polynomial %s", row->auxiliary);
    if (row->had_zero_pivot)
        psm_text_add(text, "zero pivot: a small ε > 0 stands in");
    if (row->changes_sign)
        psm_text_add(text, row->had_zero_pivot ? "; sign change" : "sign change");
}

static size_t width_of(const char *cell)
{
    size_t width = 0;
    for (; *cell; cell++)
        width += ((unsigned char)*cell & 0xc0) != 0x80;
    return width;
}

static void append_row(psm_text *text, const psm_routh_row *row, size_t columns, size_t width,
                       int label_width)
{
    psm_text_printf(text, "  s^%-*ld |", label_width, (long)row->power);
    const bool has_remark = row->auxiliary || row->had_zero_pivot || row->changes_sign;
    for (size_t k = 0; k < (has_remark ? columns : row->count); k++) {
        const char *const cell = k < row->count ? row->cells[k].text : "";
        psm_text_printf(text, "%*s%s", (int)(width + 2 - width_of(cell)), "", cell);
    }
    psm_text_add(text, has_remark ? "   <- " : "");
    psm_routh_append_remark(text, row);
    psm_text_add(text, "\n");
}

void psm_routh_append(psm_text *text, const psm_routh_table *table)
{
    if (*table->preface)
        psm_text_printf(text, "%s\n", table->preface);
    psm_text_printf(text, "Routh array of %s\n\n", table->polynomial);
    size_t width = 0;
    for (size_t i = 0; i < table->row_count; i++)
        for (size_t k = 0; k < table->rows[i].count; k++)
            width = FLINT_MAX(width, width_of(table->rows[i].cells[k].text));
    const slong degree = table->rows[0].power;
    for (size_t i = 0; i < table->row_count; i++)
        append_row(text, table->rows + i, table->rows[0].count, width, 1 + (degree >= 10) + (degree >= 100));
    psm_text_printf(text, "\n%s\n", table->conclusion);
    for (size_t i = 1; i <= table->fraction_length; i++)
        psm_text_printf(text, "%s%s", i == 1 ? "Hurwitz's continued fraction: " : ", ",
                        table->rows[i].quotient.text);
    if (table->fraction_length > 0)
        psm_text_add(text,
                     table->fraction_length + 1 < table->row_count ? ", and there it breaks off.\n" : ".\n");
}
