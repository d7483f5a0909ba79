/* The order in which sections run.
 *
 * Rounding noise made between two sections is as large as the peak gain before that point allows, and is then
 * amplified by the peak gain after it. A long digital cascade takes next whichever section keeps the product
 * of those two peaks lowest. That interleaves low and high Q, and the two halves of a band. */
#include <math.h>
#include <stdlib.h>

#include "design/cascade.h"
#include "design/survey_axis.h"

enum { LONGEST_RISING_CASCADE = 4, MOST_POINTS = 2048 };

psm_resonance psm_pole_resonance(double complex pole, psm_domain domain)
{
    const double complex s = domain == PSM_DOMAIN_S ? pole : clog(pole);
    return (psm_resonance){cabs(s), creal(s) == 0 ? INFINITY : cabs(s) / (-2 * creal(s))};
}

/* A section with one pole, or with poles only at the origin, counts as Q = 0. */
static psm_resonance resonance_of(const psm_filter *filter, size_t index)
{
    double complex poles[2];
    if (psm_section_poles(&filter->sections[index], filter->domain, poles) < 2 || poles[0] == 0)
        return (psm_resonance){0, 0};
    return psm_pole_resonance(poles[0], filter->domain);
}

/* The two halves of an analog band have equal Q but for rounding, which float hides. */
static bool runs_before(psm_resonance a, psm_resonance b)
{
    const float a_q = (float)fmin(fabs(a.q), 1e30), b_q = (float)fmin(fabs(b.q), 1e30);
    return a_q != b_q ? a_q < b_q : a.w < b.w;
}

static void sort_by_q(const psm_filter *filter, size_t *order)
{
    psm_resonance resonances[PSM_MAX_SECTIONS];
    for (size_t i = 0; i < filter->count; i++) {
        resonances[i] = resonance_of(filter, i);
        size_t at = i;
        for (; at > 0 && runs_before(resonances[i], resonances[order[at - 1]]); at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
}

/* Gains in dB at the same `points` frequencies. */
typedef struct {
    size_t points;
    double *sections; /* one row for each */
    double *before, *after;
} gain_table;

static double noise_gain_db(const gain_table *table, size_t section)
{
    const double *const db = table->sections + section * table->points;
    double before = -INFINITY, after = -INFINITY;
    for (size_t i = 0; i < table->points; i++) {
        const double with = table->before[i] + db[i], without = table->after[i] - db[i];
        before = with > before ? with : before;
        after = without > after ? without : after;
    }
    return before + after;
}

static void interleave(const gain_table *table, size_t count, size_t *order)
{
    for (size_t place = 0; place + 1 < count; place++) {
        size_t best = place;
        double best_db = INFINITY;
        for (size_t k = place; k < count; k++) {
            const double db = noise_gain_db(table, order[k]);
            if (db < best_db - 0.01) { /* near ties go to the lower Q */
                best = k;
                best_db = db;
            }
        }
        const size_t chosen = order[best];
        for (; best > place; best--)
            order[best] = order[best - 1];
        order[place] = chosen;
        for (size_t i = 0; i < table->points; i++) {
            table->before[i] += table->sections[chosen * table->points + i];
            table->after[i] -= table->sections[chosen * table->points + i];
        }
    }
}

psm_status psm_interleave_sections(psm_context *context, const psm_filter *filter, size_t *order)
{
    sort_by_q(filter, order);
    psm_axis_grid grid;
    const psm_status status = psm_axis_grid_init(context, filter, 0, INFINITY, &grid);
    if (status != PSM_OK)
        return status;
    const size_t stride = 2 + grid.count / MOST_POINTS, points = (grid.count + stride - 1) / stride;
    double *const db = calloc((filter->count + 2) * points, sizeof *db);
    if (!db) {
        psm_axis_grid_clear(&grid);
        return psm_no_memory(context);
    }
    const gain_table table = {points, db + 2 * points, db, db + points};
    for (size_t k = 0; k < filter->count; k++) {
        for (size_t i = 0; i < points; i++) {
            const double gain_db = psm_axis_gain_db(&grid.rows[k], 1, grid.t[i * stride]);
            table.sections[k * points + i] = fmin(fmax(gain_db, -1000), 1000);
            table.after[i] += table.sections[k * points + i];
        }
    }
    interleave(&table, filter->count, order);
    free(db);
    psm_axis_grid_clear(&grid);
    return PSM_OK;
}

psm_status psm_order_sections(psm_context *context, const psm_filter *filter, size_t *order)
{
    if (filter->domain == PSM_DOMAIN_Z && filter->count > LONGEST_RISING_CASCADE)
        return psm_interleave_sections(context, filter, order);
    sort_by_q(filter, order);
    return PSM_OK;
}
