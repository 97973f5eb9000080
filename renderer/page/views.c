#include "renderer/page/views.h"

struct view_call {
    struct task *outer;
    struct view_source source;
    int view;
    struct drawing drawing;
};

static void draw_and_hand_over(struct task *task, void *context) {
    struct view_call *call = context;
    call->drawing = call->source.draw(task, call->source.context, call->view);
    drawing_move_to(&call->outer->pool, &call->drawing);
}

struct drawing view_draw(struct task *task, struct view_source source, int view) {
    struct view_call call = {task, source, .view = view};
    task_run_within(task, draw_and_hand_over, &call);
    return call.drawing;
}
