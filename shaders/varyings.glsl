// The members of the block that each stage hands to the next. The linker drops the unused ones.
vec3 position, normal, to_eye; // in view space
vec3 anchor; // in mesh space
vec3 own_position, own_normal; // in the model's own space, which solid textures are fixed to
vec2 uv;
vec4 color;
vec3 body, gloss; // lighting, where it is not evaluated for each pixel
