#include "api/schema.h"

json_t *schema_openapi(void) {
    return json_pack("{ss}", "openapi", "3.1.0");
}
