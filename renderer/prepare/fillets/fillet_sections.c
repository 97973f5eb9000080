/*
 * Tries each face in turn that no earlier trial has settled. A spare core starts on the second half
 * meanwhile; most of its trials are those that the first would come to make, and are then reused.
 */
#include "renderer/prepare/fillets/fillet_sections.h"

#include "renderer/base/subtask.h"

enum { FEWEST_FACES_TO_SHARE = 20000 };
/* For each of its faces, the second search records at most this many that its trials settle. */
enum { MOST_RECORDED = 16 };

struct search {
    struct searcher searcher;
    uint32_t first, end; /* faces */
    bool *settled;
    struct fillet_sections found; /* only in the first search */
    LIST(struct trial) trials;    /* only in the second */
};

static void settle(struct search *search, const struct trial *trial, const uint32_t *faces) {
    struct fillet_sections *found = &search->found;
    for (size_t i = trial->first; i < trial->end; i++) {
        if (found->of_face && i >= trial->first_of_section && !search->settled[faces[i]])
            found->of_face[faces[i]] = found->list.count;
        search->settled[faces[i]] = true;
    }
    if (found->of_face && trial->end > trial->first_of_section)
        LIST_ADD(search->searcher.task, found->list, trial->section);
}

static bool needs_trial(struct search *search, uint32_t face) {
    task_spend(search->searcher.task, 4);
    return !search->settled[face] && face_is_worth_trying(&search->searcher, face);
}

/* Uses the trials of `ahead` where it can. */
static void search_faces(struct search *search, uint32_t first, uint32_t end,
                         const struct search *ahead) {
    size_t next = 0;
    for (uint32_t face = first; face < end; face++) {
        if (!needs_trial(search, face))
            continue;
        while (ahead && next < ahead->trials.count && ahead->trials.items[next].face < face)
            next++;
        if (ahead && next < ahead->trials.count && ahead->trials.items[next].face == face) {
            settle(search, &ahead->trials.items[next], ahead->searcher.faces.items);
            continue;
        }
        search->searcher.faces.count = 0;
        struct trial trial = try_face(&search->searcher, face);
        settle(search, &trial, search->searcher.faces.items);
    }
}

static void search_ahead(struct task *task, void *context) {
    struct search *search = context;
    struct searcher *searcher = &search->searcher;
    *searcher = searcher_create(task, searcher->mesh, searcher->unit, searcher->principals);
    search->settled = task_zeroed(task, search->end, sizeof *search->settled);
    size_t most = (size_t)MOST_RECORDED * (search->end - search->first);
    for (uint32_t face = search->first; face < search->end && searcher->faces.count < most; face++)
        if (needs_trial(search, face)) {
            LIST_ADD(task, search->trials, try_face(searcher, face));
            settle(search, &search->trials.items[search->trials.count - 1], searcher->faces.items);
        }
}

static void search_finish(struct search *search) {
    searcher_finish(&search->searcher);
    pool_free(search->settled);
    pool_free(search->trials.items);
}

static void search_with_help(struct task *task, struct search *search) {
    struct search *ahead = task_alloc(task, 1, sizeof *ahead);
    *ahead = (struct search){search->searcher, search->end / 2, .end = search->end};
    struct subtask *helper = subtask_start(task, true, search_ahead, ahead);
    search_faces(search, 0, search->end / 2, NULL);
    subtask_finish(task, helper);
    search_faces(search, search->end / 2, search->end, ahead);
    search_finish(ahead);
    pool_free(ahead);
}

struct fillet_sections fillet_sections_find(struct task *task, const struct mesh *mesh,
                                            float unit) {
    struct principal *principals = mesh_curvatures(task, mesh);
    if (!principals)
        return (struct fillet_sections){0};
    struct search search = {searcher_create(task, mesh, unit, principals), 0, mesh->face_count,
                            task_zeroed(task, mesh->face_count, sizeof(bool)),
                            .found.of_face = task_unset_indices(task, mesh->face_count)};
    if (task->spare_cores && mesh->face_count >= FEWEST_FACES_TO_SHARE)
        search_with_help(task, &search);
    else
        search_faces(&search, 0, search.end, NULL);
    search_finish(&search);
    pool_free(principals);
    return search.found;
}
