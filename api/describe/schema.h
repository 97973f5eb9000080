/* The option table as JSON Schema 2020-12. */
#ifndef INKPOT_API_DESCRIBE_SCHEMA_H
#define INKPOT_API_DESCRIBE_SCHEMA_H

#include <jansson.h>

/* The OpenAPI document: api/openapi.json with the job's schemas and query parameters added. */
json_t *schema_openapi(void);

#endif
