#include "renderer/base/store/claim.h"
#include "renderer/base/memory_budget.h"

#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t released = PTHREAD_COND_INITIALIZER;
static LIST_HEAD(, claim) claims;

static bool is_claimed(const struct digest *key) {
    for (struct claim *claim = LIST_FIRST(&claims); claim; claim = LIST_NEXT(claim, link))
        if (!memcmp(&claim->key, key, sizeof *key))
            return true;
    return false;
}

bool claim_take(struct claim *claim, const struct digest *key, const struct limits *limits,
                struct error *error) {
    claim->key = *key;
    do {
        pthread_mutex_lock(&lock);
        if (is_claimed(key))
            wait_briefly(&released, &lock);
        claim->held = !is_claimed(key);
        if (claim->held)
            LIST_INSERT_HEAD(&claims, claim, link);
        pthread_mutex_unlock(&lock);
    } while (!claim->held && limits_check_time(limits, error));
    return claim->held;
}

void claim_release(struct claim *claim) {
    if (!claim->held)
        return;
    pthread_mutex_lock(&lock);
    LIST_REMOVE(claim, link);
    claim->held = false;
    pthread_cond_broadcast(&released);
    pthread_mutex_unlock(&lock);
}
