/* The rows of an array: in brackets, or as bare lines with Octave's and MATLAB's headings. */
#include <stdlib.h>

#include "poly/array.h"

typedef struct {
    psm_scanner *scanner;
    psm_array *array;
    psm_notation notation;
    size_t row, column, row_length;
    size_t marks;            /* the commas, semicolons or tabs since the last entry */
    const char *last_end;    /* of the last entry of this row */
    const char *tight_comma; /* an entry of this row that might go on, as the 1 of 1,5 does */
    bool has_spaces;         /* between entries of this row */
} row_reader;

static void end_row(row_reader *reader)
{
    reader->row += reader->row_length > 0;
    reader->column = reader->row_length = reader->marks = 0;
    reader->tight_comma = NULL;
    reader->has_spaces = false;
}

static bool has_point(const char *at)
{
    return *psm_past(psm_past(at, "+-"), "0123456789") == '.';
}

/* Refuses a gap that might lie inside a number, as in "1,5 2,5" and "1 000". */
static psm_status check_gap(row_reader *reader)
{
    const char *const at = reader->scanner->at, *const gap = reader->last_end;
    const char *const before = reader->array->entries[reader->array->count - 1].at;
    const bool is_tight = at == gap + 1 && psm_is_digit(gap[-1]) && psm_is_digit(*at);
    if (reader->marks > 1 && !reader->array->empty_cell)
        reader->array->empty_cell = gap;
    if (is_tight && *gap == ',' && !(has_point(before) && has_point(at)))
        reader->tight_comma = before;
    reader->has_spaces |= memchr(gap, ' ', (size_t)(at - gap)) || memchr(gap, '\t', (size_t)(at - gap));
    if (reader->tight_comma && reader->has_spaces)
        return PSM_REFUSE(reader->scanner, reader->tight_comma,
                          "the comma in '%s' could be a decimal comma or a separator; use decimal points, or "
                          "separate all the numbers with semicolons",
                          psm_quote(reader->tight_comma).text);
    if (is_tight && psm_is_one_of(*gap, ", ") && at[0] == '0' && psm_is_digit(at[1]))
        return PSM_REFUSE(reader->scanner, at,
                          "'%s' looks like the rest of the number before it; use a decimal point, and no "
                          "separator of thousands",
                          psm_quote(at).text);
    return PSM_OK;
}

static psm_status add_entry(row_reader *reader)
{
    psm_entry *entry = NULL;
    psm_status status = reader->row_length > 0 ? check_gap(reader) : PSM_OK;
    if (status == PSM_OK)
        status = psm_array_grow(reader->scanner, reader->array, &entry);
    if (status != PSM_OK)
        return status;
    reader->column += reader->row_length == 0 ? reader->marks : FLINT_MAX(reader->marks, 1);
    entry->row = reader->row;
    entry->column = reader->column;
    reader->row_length++;
    reader->marks = 0;
    status = psm_read_entry(reader->scanner, &reader->notation, entry);
    reader->last_end = reader->scanner->at;
    return status;
}

/* MATLAB continues a line with three dots. numpy leaves out the middle with them, after three numbers. */
static bool is_continuation(const row_reader *reader, int depth)
{
    const char *const at = reader->scanner->at;
    return depth == 1 && reader->array->count != 3 && psm_starts_with(at, "...") &&
           *psm_past(at + 3, " \t") == '\n' && psm_starts_entry(reader->scanner, psm_past(at + 3, " \t\n"));
}

static psm_status read_brackets(row_reader *reader)
{
    psm_scanner *const scanner = reader->scanner;
    const char *const start = scanner->at;
    int depth = 0, entry_depth = 0, calls = 0;
    bool has_rows = false;
    psm_status status = PSM_OK;
    do {
        const char c = *scanner->at;
        const size_t opening = psm_opening_at(scanner->at);
        if (opening) {
            if (++depth > PSM_MAX_NESTING)
                return PSM_OVER(scanner, scanner->at, "brackets are over the limit of 200 deep; remove some");
            calls += opening > 1;
            scanner->at += opening;
            end_row(reader);
        } else if (c == '\0') {
            return PSM_REFUSE(scanner, start,
                              "this bracket is never closed, so the list may be cut short; paste all of it");
        } else if (psm_is_one_of(c, " \t\n,;])}")) {
            depth -= psm_is_one_of(c, "])}");
            reader->marks += c == ',' && reader->row_length > 0;
            reader->notation.has_commas |= c == ',';
            has_rows |= c == ';';
            if (psm_is_one_of(c, ";])}") || (c == '\n' && depth == 1))
                end_row(reader);
            scanner->at++;
        } else if (psm_accept(scanner, "dtype=")) {
            scanner->at += strcspn(scanner->at, ")");
        } else if (is_continuation(reader, depth)) {
            scanner->at = psm_line_end(scanner->at) + 1;
        } else if (entry_depth && depth != entry_depth) {
            return PSM_REFUSE(scanner, scanner->at,
                              "lists and numbers are mixed here; give b and a, or sos, each with its name");
        } else {
            entry_depth = depth;
            status = add_entry(reader);
        }
    } while (depth > 0 && status == PSM_OK);
    reader->array->may_be_wrapped = entry_depth == 1 && !has_rows;
    reader->array->is_pair = *start == '(' && calls == 2 && reader->row == 2;
    if (status == PSM_OK && !psm_accept(scanner, "'"))
        psm_accept(scanner, ".'");
    return status;
}

static psm_status read_line(row_reader *reader, const char *end)
{
    psm_scanner *const scanner = reader->scanner;
    psm_status status = PSM_OK;
    for (char mark = '\0'; status == PSM_OK && scanner->at < end && *scanner->at != '\n';) {
        const char c = *scanner->at;
        if (!psm_is_one_of(c, " \t,;")) {
            status = add_entry(reader);
            continue;
        }
        reader->notation.has_commas |= c == ',';
        if (c == ';' && !reader->notation.has_semicolons) {
            end_row(reader);
        } else if (c != ' ') { /* a tab beside a comma is only a space */
            reader->marks = reader->marks == 0 || c == mark ? reader->marks + 1 : reader->marks;
            mark = c;
        }
        scanner->at++;
    }
    end_row(reader);
    return status;
}

/* The lines that Octave and MATLAB print among the numbers. */
typedef struct {
    fmpq_t scale;
    const char *size_line, *block_line;
    size_t promised_count, columns_before, columns, block_start;
} headings;

static size_t read_count(const char **at)
{
    size_t count = 0;
    for (; psm_is_digit(**at); ++*at)
        count = FLINT_MIN(10 * count + (size_t)(**at - '0'), PSM_MAX_ENTRIES + 1);
    return count;
}

/* Such as "3×6" or "4x1 complex". */
static bool accept_size(psm_scanner *scanner, headings *seen)
{
    const char *at = scanner->at;
    const size_t rows = read_count(&at), sign = *at == 'x' ? 1 : psm_starts_with(at, "×") ? strlen("×") : 0;
    at += sign;
    const size_t count = rows * read_count(&at);
    if (!sign || !count || *psm_past(at, " abcdefghijklmnopqrstuvwxyz") != '\n')
        return false;
    seen->promised_count = count;
    seen->size_line = scanner->at;
    scanner->at = psm_line_end(at);
    return true;
}

/* Such as "1.0e-03 *". */
static bool scan_scale(const char *at, psm_decimal *scale)
{
    if (!psm_scan_decimal(at, false, scale))
        return false;
    const char *const star = psm_past(scale->end, " ");
    return *star == '*' && *psm_past(star + 1, " \t") == '\n';
}

/* Checks that the block just read is whole, and moves it to its columns. */
static psm_status end_block(row_reader *reader, headings *seen)
{
    psm_array block = {.entries = reader->array->entries + seen->block_start,
                       .count = reader->array->count - seen->block_start};
    const size_t width = seen->columns - seen->columns_before;
    if (psm_array_width(&block) != width ||
        seen->block_start != psm_array_rows(&block) * seen->columns_before)
        return PSM_REFUSE(
            reader->scanner, seen->block_line,
            "the numbers below do not fill these columns, so the print is cut short; paste all of it");
    for (size_t i = 0; i < block.count; i++)
        block.entries[i].column = seen->columns_before + i % width;
    return PSM_OK;
}

static psm_status start_block(row_reader *reader, headings *seen)
{
    const char *const line = reader->scanner->at, *at = psm_past(line + strlen("Column"), "s ");
    const psm_status status = seen->block_line ? end_block(reader, seen) : PSM_OK;
    if (status != PSM_OK)
        return status;
    const size_t first = read_count(&at);
    at = psm_past(at, " throughandTHROUGHAND");
    const size_t last = psm_is_digit(*at) ? read_count(&at) : first;
    if (first != seen->columns + 1 || last < first)
        return PSM_REFUSE(reader->scanner, line,
                          "column %zu should come next, so the print is cut short; paste all of it",
                          seen->columns + 1);
    seen->block_line = line;
    seen->block_start = reader->array->count;
    seen->columns_before = seen->columns;
    seen->columns = last;
    reader->row = 0;
    reader->scanner->at = psm_past(at, ":");
    return PSM_OK;
}

static int by_place(const void *left, const void *right)
{
    const psm_entry *const a = left, *const b = right;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

static psm_status apply_headings(row_reader *reader, headings *seen)
{
    psm_array *const array = reader->array;
    psm_status status = seen->block_line ? end_block(reader, seen) : PSM_OK;
    if (status == PSM_OK && seen->block_line)
        qsort(array->entries, array->count, sizeof *array->entries, by_place);
    if (status == PSM_OK && seen->size_line && seen->promised_count != array->count)
        return PSM_REFUSE(reader->scanner, seen->size_line,
                          "%zu numbers follow this size, so the print is cut short; paste all of it",
                          array->count);
    for (size_t i = 0; i < array->count && status == PSM_OK && !fmpq_is_one(seen->scale); i++) {
        fmpq_mul(&array->entries[i].re, &array->entries[i].re, seen->scale);
        fmpq_mul(&array->entries[i].im, &array->entries[i].im, seen->scale);
        status = array->entries[i].varying
                     ? psm_refuse_non_number(reader->scanner, array->entries[i].at)
                     : psm_spend(reader->scanner, (double)fmpq_height_bits(seen->scale));
    }
    return status;
}

static psm_status read_lines(row_reader *reader, bool one_line)
{
    psm_scanner *const scanner = reader->scanner;
    headings seen = {0};
    fmpq_init(seen.scale);
    fmpq_one(seen.scale);
    psm_status status = PSM_OK;
    if (accept_size(scanner, &seen)) {
        scanner->at = psm_past(scanner->at, " \t\n");
        one_line = false;
    }
    psm_decimal scale;
    if (scan_scale(scanner->at, &scale)) {
        status = psm_take_literal(scanner, &scale, false, seen.scale);
        scanner->at = psm_past(psm_line_end(scanner->at), " \t\n");
        one_line = false;
    }
    const char *const end = psm_end_of_lines(scanner, one_line);
    psm_survey_separators(scanner->at, end, &reader->notation);
    while (status == PSM_OK && scanner->at < end) {
        scanner->at = psm_past(scanner->at, " \n");
        status = psm_starts_column_block(scanner->at) ? start_block(reader, &seen) : read_line(reader, end);
    }
    if (status == PSM_OK)
        status = apply_headings(reader, &seen);
    reader->array->may_be_wrapped = !seen.block_line && !seen.size_line;
    fmpq_clear(seen.scale);
    return status;
}

psm_status psm_read_array(psm_scanner *scanner, bool one_line, psm_array *array)
{
    row_reader reader = {.scanner = scanner, .array = array};
    const char *const start = scanner->at;
    array->is_bracketed = psm_opening_at(start) > 0;
    const psm_status status = array->is_bracketed ? read_brackets(&reader) : read_lines(&reader, one_line);
    if (status == PSM_OK && array->count == 0)
        return PSM_REFUSE(scanner, start, "the list is empty; give its numbers");
    return status == PSM_OK ? psm_check_notation(scanner, &reader.notation, array->count) : status;
}
