#include "renderer/import/process/channel.h"
#include "renderer/base/memory_budget.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

enum { MILLISECONDS_BETWEEN_CHECKS = 10 };

/* Given what send or recv returned, waits until another call is worth making. */
static bool may_continue(struct channel *channel, ssize_t moved, short event) {
    if (moved == 0 || (moved < 0 && errno != EAGAIN && errno != EINTR)) {
        channel->broken = true;
        return error_set(channel->error, ERROR_BAD_MODEL,
                         "The decoder crashed on this file, which is probably damaged; export it "
                         "again, or in another format.");
    }
    if (moved < 0) {
        struct pollfd waited = {.fd = channel->socket, .events = event};
        poll(&waited, 1, MILLISECONDS_BETWEEN_CHECKS);
    }
    return limits_check_time(channel->limits, channel->error);
}

bool channel_send(struct channel *channel, const void *bytes, size_t size) {
    if (channel->blob)
        return blob_write(channel->blob, bytes, size);
    for (size_t done = 0; done < size;) {
        ssize_t moved = send(channel->socket, (const char *)bytes + done, size - done,
                             MSG_DONTWAIT | MSG_NOSIGNAL);
        if (!may_continue(channel, moved, POLLOUT))
            return false;
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

bool channel_receive(struct channel *channel, void *bytes, size_t size) {
    if (channel->blob)
        return blob_read(channel->blob, bytes, size);
    for (size_t done = 0; done < size;) {
        ssize_t moved = recv(channel->socket, (char *)bytes + done, size - done, MSG_DONTWAIT);
        if (!may_continue(channel, moved, POLLIN))
            return false;
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

bool channel_send_sized(struct channel *channel, const void *bytes, uint64_t size) {
    return channel_send(channel, &size, sizeof size) && channel_send(channel, bytes, size);
}

void *channel_receive_sized(struct task *task, struct channel *channel, size_t *size) {
    uint64_t count;
    if (!channel_receive(channel, &count, sizeof count))
        task_fail(task);
    void *bytes = task_alloc(task, *size = count, 1);
    if (!channel_receive(channel, bytes, count))
        task_fail(task);
    return bytes;
}
