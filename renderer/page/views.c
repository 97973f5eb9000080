#include "renderer/page/views.h"

struct scope {
    struct task task;
    struct view_source source;
    int view;
    struct drawing drawing;
};

static void draw_in_scope(struct task *task, void *context) {
    struct scope *scope = context;
    scope->drawing = scope->source.draw(task, scope->source.context, scope->view);
}

static void free_scope(void *memory) {
    pool_finish(&((struct scope *)memory)->task.pool);
}

/* The scope is a guard of the outer task, so it is freed whichever of the two tasks fails. */
struct drawing view_draw(struct task *task, struct view_source source, int view) {
    struct scope *scope = task_guard(task, sizeof *scope, free_scope);
    *scope = (struct scope){
        {task->limits, task->error, .work = task->work, .spare_cores = task->spare_cores},
        source,
        .view = view};
    pool_init(&scope->task.pool);
    if (!task_attempt(&scope->task, draw_in_scope, scope))
        task_fail(task);
    struct drawing drawing = scope->drawing;
    drawing_move_to(&task->pool, &drawing);
    task->work = scope->task.work;
    task->spare_cores = scope->task.spare_cores;
    pool_free(scope);
    return drawing;
}
