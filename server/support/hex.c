#include "server/support/hex.h"

#include <nettle/base16.h>
#include <string.h>

struct hex hex_of(const struct digest *digest) {
    struct hex hex = {""};
    base16_encode_update(hex.text, sizeof digest->bytes, digest->bytes);
    return hex;
}

bool hex_read(const char *text, struct digest *digest) {
    if (strspn(text, "0123456789abcdefABCDEF") != HEX_DIGITS || text[HEX_DIGITS])
        return false;
    struct base16_decode_ctx decoder;
    size_t size = sizeof digest->bytes;
    base16_decode_init(&decoder);
    return base16_decode_update(&decoder, &size, digest->bytes, HEX_DIGITS, text);
}
