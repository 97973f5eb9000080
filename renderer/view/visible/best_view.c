#include "renderer/view/visible/best_view.h"

#include "renderer/base/parallel.h"

enum { CELLS = 96, FACES_WORTH_A_THREAD = 5000 };

/* The first of each is what a tie goes to. */
static const double AZIMUTHS[] = {32, -32, 58, -58, 122, -122, 148, -148},
                    ELEVATIONS[] = {28, 50, -28, -50}, STEEP_ELEVATIONS[] = {28, 50, 64};
enum { AZIMUTH_COUNT = sizeof AZIMUTHS / sizeof *AZIMUTHS };

/* Each later azimuth, and each later elevation, must be this much better to be chosen. */
static const float LATER_AZIMUTH = 0.012f, LATER_ELEVATION = 0.07f;
/* A step in depth, in cells, that the surface's slope does not explain. */
static const float EDGE_DEPTH = 0.6f;

struct camera camera_along(struct task *task, const struct mesh *mesh, struct point up,
                           struct angles angles) {
    struct mesh origin = {
        .radius = mesh->radius, .vertex_count = 1, .positions = &(struct vec3){0}};
    struct camera_request request = {{.up = {NAN},
                                      .eye = {NAN},
                                      .target = {NAN},
                                      .azimuth = angles.azimuth,
                                      .elevation = angles.elevation,
                                      .projection = PROJECTION_ORTHOGRAPHIC,
                                      .height = mesh->radius,
                                      .zoom = 1},
                                     .width = 1,
                                     .height = 1,
                                     .up = (double[]){up.x, up.y, up.z}};
    struct camera *fitted = cameras_fit(task, &request, &origin), camera = *fitted;
    pool_free(fitted);
    return camera_framing(&camera, (struct vec2){0.5f, 0.5f}, 1, 0, 0);
}

struct camera camera_framing(const struct camera *along, struct vec2 centre, float scale, int width,
                             int height) {
    struct camera camera = *along;
    camera.width = width;
    camera.height = height;
    camera.eye.x += (centre.x - along->principal.x) / along->scale;
    camera.eye.y -= (centre.y - along->principal.y) / along->scale;
    camera.principal = (struct vec2){width / 2.0f, height / 2.0f};
    camera.scale *= scale;
    camera.focal *= scale;
    camera.near_depth *= scale;
    camera.far_depth *= scale;
    for (int i = 0; i < 12; i++)
        camera.rows[i / 4][i % 4] *= scale;
    camera.rows[0][3] += camera.principal.x - scale * centre.x;
    camera.rows[1][3] += camera.principal.y - scale * centre.y;
    return camera;
}

struct contest {
    const struct view_question *question;
    float scores[sizeof ELEVATIONS / sizeof *ELEVATIONS * AZIMUTH_COUNT];
};

static struct angles angles_of(const struct view_question *question, uint32_t number) {
    return (struct angles){
        AZIMUTHS[number % AZIMUTH_COUNT],
        (question->steep_too ? STEEP_ELEVATIONS : ELEVATIONS)[number / AZIMUTH_COUNT]};
}

/* Cells at which the depth bends or jumps: what a drawing would have lines for. */
static uint32_t count_edges(const struct id_buffer *buffer) {
    uint32_t edges = 0;
    for (int y = 1; y + 1 < buffer->height; y++)
        for (int x = 1; x + 1 < buffer->width; x++) {
            const float *at = &buffer->depths[y * buffer->width + x];
            edges +=
                isfinite(*at) && !(fabsf(at[-1] + at[1] - 2 * *at) +
                                       fabsf(at[-buffer->width] + at[buffer->width] - 2 * *at) <
                                   EDGE_DEPTH);
        }
    return edges;
}

/*
 * The geometric mean of three shares: of the picture that is covered, that has edges, and Σ √(each
 * thing's cover), which grows with the number of things that show.
 */
static void score_view(struct task *task, void *context, uint32_t number) {
    struct contest *contest = context;
    const struct view_question *question = contest->question;
    struct vec2 size = {ceilf(CELLS * sqrtf(question->aspect)),
                        ceilf(CELLS / sqrtf(question->aspect))};
    struct camera along =
        camera_along(task, question->mesh, question->up, angles_of(question, number));
    struct box2 box =
        groups_box(task, question->mesh, &along, question->groups, question->group_count);
    struct camera camera =
        camera_framing(&along, box2_middle(box), scale_to_fit(box, size), size.x, size.y);
    struct id_buffer buffer = id_buffer_create(task, question->mesh, &camera, 1);
    uint32_t *counts = task_zeroed(task, question->id_count + 1, sizeof *counts);
    id_buffer_draw(&buffer, question->groups, question->group_count + question->backdrop_count);
    id_buffer_count(&buffer, counts);
    float cover = 0, things = 0;
    for (uint32_t i = 0; i < question->id_count; i++) {
        cover += counts[i];
        things += sqrtf(counts[i]);
    }
    uint32_t azimuth = number % AZIMUTH_COUNT, elevation = number / AZIMUTH_COUNT;
    contest->scores[number] = cbrtf(cover * count_edges(&buffer) * things) *
                              (1 - LATER_AZIMUTH * azimuth - LATER_ELEVATION * elevation);
    id_buffer_finish(&buffer);
    pool_free(counts);
}

struct angles best_view(struct task *task, const struct view_question *question) {
    struct view_question tame = *question;
    tame.aspect = clamp(question->aspect, 0.05f, 20);
    struct contest contest = {.question = &tame};
    uint32_t count = AZIMUTH_COUNT * (question->steep_too        ? 3
                                      : question->from_below_too ? 4
                                                                 : 2),
             best = 0;
    uint64_t faces = 0;
    for (size_t i = 0; i < question->group_count + question->backdrop_count; i++)
        faces += question->mesh->groups[question->groups[i].group].count;
    parallel_for_if(task, faces >= FACES_WORTH_A_THREAD, count, score_view, &contest);
    for (uint32_t i = 1; i < count; i++)
        best = contest.scores[i] > contest.scores[best] ? i : best;
    return angles_of(question, best);
}
