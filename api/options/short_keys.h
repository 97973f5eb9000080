/* Keys that stand for dotted ones in a query, a form and on the command line. */
#ifndef INKPOT_API_OPTIONS_SHORT_KEYS_H
#define INKPOT_API_OPTIONS_SHORT_KEYS_H

struct short_key {
    const char *key;
    const char *dotted[2]; /* none for a key that is ignored; two for a value such as 300x200 */
    const char *help;      /* NULL where the dotted key's own says all */
};

/* Ended by a row with no key. */
extern const struct short_key short_keys[];

/* NULL if it is not one. */
const struct short_key *short_key_find(const char *key);

#endif
