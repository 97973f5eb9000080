/* The daemon's side of an import, listening to a child that has been taken over. */
#include <sys/socket.h>
#include <unistd.h>

#include "renderer/import/process/reply.h"
#include "tests/fuzz/models.h"

enum { FITS_IN_SOCKET = 1 << 16 };

static struct channel channel_holding(const uint8_t *data, size_t size, struct error *error) {
    int ends[2];
    size = size < FITS_IN_SOCKET ? size : FITS_IN_SOCKET;
    require(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    require(send(ends[1], data, size, MSG_DONTWAIT) == (ssize_t)size);
    close(ends[1]);
    return (struct channel){.socket = ends[0], .limits = &small_limits, .error = error};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct references references;
    struct error error = {0};
    struct channel channel = channel_holding(data, size, &error);
    check_outcome(reply_receive_model(&channel), &error);
    close(channel.socket);

    struct image image;
    channel = channel_holding(data, size, &error);
    require(reply_receive_image(&channel, &image) == (image.pixels != NULL));
    free(image.pixels);
    close(channel.socket);

    channel = channel_holding(data, size, &error);
    if (reply_receive_references(&channel, &references) && references.size)
        require(references.names[references.size - 1] == '\0');
    close(channel.socket);
    return 0;
}
