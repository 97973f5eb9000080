/*
 * Probes each face in turn that no earlier probe has decided. With spare cores, stretches of the
 * faces are first probed side by side; most of those probes are the ones that are then needed.
 */
#include "renderer/prepare/fillets/fillet_sections.h"

#include "renderer/base/parallel.h"

enum { FEWEST_FACES_A_STRETCH = 10000 };
/* For each of its faces, the search of a stretch records at most this many that its probes decide.
 */
enum { MOST_RECORDED = 16 };

struct search {
    struct prober prober;
    uint32_t first, end; /* faces */
    bool *decided;
    struct fillet_sections found; /* only in the whole search */
    LIST(struct probe) probes;    /* only in that of a stretch */
};

static void record(struct search *search, const struct probe *probe, const uint32_t *faces) {
    struct fillet_sections *found = &search->found;
    for (size_t i = probe->first; i < probe->end; i++) {
        if (found->of_face && i >= probe->first_of_section && !search->decided[faces[i]])
            found->of_face[faces[i]] = found->list.count;
        search->decided[faces[i]] = true;
    }
    if (found->of_face && probe->end > probe->first_of_section)
        LIST_ADD(search->prober.task, found->list, probe->section);
}

static bool needs_probe(struct search *search, uint32_t face) {
    task_spend(search->prober.task, 4);
    return !search->decided[face] && face_may_be_fillet(&search->prober, face);
}

/* Uses the probes of `ahead` where it can. */
static void search_faces(struct search *search, uint32_t first, uint32_t end,
                         const struct search *ahead) {
    size_t next = 0;
    for (uint32_t face = first; face < end; face++) {
        if (!needs_probe(search, face))
            continue;
        while (ahead && next < ahead->probes.count && ahead->probes.items[next].face < face)
            next++;
        if (ahead && next < ahead->probes.count && ahead->probes.items[next].face == face) {
            record(search, &ahead->probes.items[next], ahead->prober.faces.items);
            continue;
        }
        search->prober.faces.count = 0;
        struct probe probe = probe_face(&search->prober, face);
        record(search, &probe, search->prober.faces.items);
    }
}

static void search_ahead(struct task *task, void *context, uint32_t stretch) {
    struct search *search = (struct search *)context + stretch;
    struct prober *prober = &search->prober;
    *prober = prober_create(task, prober->mesh, prober->reference_pixel, prober->principals);
    search->decided = task_zeroed(task, prober->mesh->face_count, sizeof *search->decided);
    size_t most = (size_t)MOST_RECORDED * (search->end - search->first);
    for (uint32_t face = search->first; face < search->end && prober->faces.count < most; face++)
        if (needs_probe(search, face)) {
            LIST_ADD(task, search->probes, probe_face(prober, face));
            record(search, &search->probes.items[search->probes.count - 1], prober->faces.items);
        }
}

static void search_finish(struct search *search) {
    prober_finish(&search->prober);
    pool_free(search->decided);
    pool_free(search->probes.items);
}

static void search_in_stretches(struct task *task, struct search *search, uint32_t count) {
    struct search *ahead = task_alloc(task, count, sizeof *ahead);
    for (uint64_t i = 0; i < count; i++)
        ahead[i] = (struct search){search->prober, search->end * i / count,
                                   .end = search->end * (i + 1) / count};
    parallel_for(task, count, search_ahead, ahead);
    for (uint32_t i = 0; i < count; i++) {
        search_faces(search, ahead[i].first, ahead[i].end, &ahead[i]);
        search_finish(&ahead[i]);
    }
    pool_free(ahead);
}

struct fillet_sections fillet_sections_find(struct task *task, const struct mesh *mesh,
                                            float reference_pixel) {
    struct principal *principals = mesh_curvatures(task, mesh);
    if (!principals)
        return (struct fillet_sections){0};
    struct search search = {prober_create(task, mesh, reference_pixel, principals), 0,
                            mesh->face_count, task_zeroed(task, mesh->face_count, sizeof(bool)),
                            .found.of_face = task_unset_indices(task, mesh->face_count)};
    uint32_t stretches =
        lesser(parallel_width(task), floorf((float)mesh->face_count / FEWEST_FACES_A_STRETCH));
    if (stretches > 1)
        search_in_stretches(task, &search, stretches);
    else
        search_faces(&search, 0, search.end, NULL);
    search_finish(&search);
    pool_free(principals);
    return search.found;
}
