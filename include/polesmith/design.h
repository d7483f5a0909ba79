/* The designer. */
#ifndef POLESMITH_DESIGN_H
#define POLESMITH_DESIGN_H

#include <polesmith/filter.h>

PSM_BEGIN_DECLARATIONS

enum { PSM_MAX_ORDER = 200 };

/* What to design, in the words of the command's options. Values stay text, so a decimal is exact. */
typedef struct psm_spec psm_spec;

/* NULL if there is no memory. */
PSM_API psm_spec *psm_spec_new(void);
PSM_API void psm_spec_free(psm_spec *spec);

/* For example ("family", "bessel") or ("freq", "300,3.4k"). It replaces an earlier value. */
PSM_API psm_status psm_spec_set(psm_context *context, psm_spec *spec, const char *key, const char *value);

PSM_API psm_status psm_design(psm_context *context, const psm_spec *spec, psm_filter **filter);

PSM_END_DECLARATIONS

#endif
