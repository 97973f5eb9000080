// Declares each setting of setting_list.glsl as s_name, which is set as the uniform u_name.
//
// Mesa 22's llvmpipe fetches a uniform separately for every pixel, which costs several times the
// shading itself. With RELAY, the vertex shader hands the settings on as flat varyings instead.

#if RELAY && defined(FRAGMENT)
#define ONE(type, name) flat in type s_##name;
#elif RELAY
#define ONE(type, name) uniform type u_##name; flat out type s_##name;
#else
#define ONE(type, name) uniform type u_##name; type s_##name;
#endif
#define MANY(type, name, count) ONE(type[max(count, 1)], name)
#include "setting_list.glsl"
#undef ONE
#undef MANY

#if RELAY
uniform float u_one; // without it, the linker would see through the relay and undo it
#else
const float u_one = 1.0;
#endif

void load_settings() {
#if !(RELAY && defined(FRAGMENT))
#define ONE(type, name) s_##name = u_##name * u_one;
#define MANY(type, name, count) for (int i = 0; i < count; i++) s_##name[i] = u_##name[i] * u_one;
#include "setting_list.glsl"
#endif
}
