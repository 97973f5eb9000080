/* One key of a query or a command line. */
#ifndef INKPOT_API_PARSE_PAIR_H
#define INKPOT_API_PARSE_PAIR_H

/* A dotted job key and its value, both already percent-decoded. A NULL value counts as "". */
struct pair {
    const char *key, *value;
};

#endif
