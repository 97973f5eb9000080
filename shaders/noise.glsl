// Smooth 3D noise in -1..1.

vec4 scramble(vec4 lattice) {
    vec4 bits = fract(lattice * 0.1093);
    bits *= bits + 31.71;
    return fract(bits * (bits + 17.13));
}

float value_noise(vec3 p) {
    p += s_seed;
    vec3 cell = floor(p), f = p - cell;
    f = f * f * f * (f * (f * 6.0 - 15.0) + 10.0);
    cell = mod(cell, 64.0);
    vec3 after = mod(cell + 1.0, 64.0);
    vec4 lattice = vec4(cell.x, after.x, cell.x, after.x) + 67.0 * vec4(cell.yy, after.yy);
    vec4 corners = mix(scramble(lattice + 151.0 * cell.z), scramble(lattice + 151.0 * after.z), f.z);
    vec2 sides = mix(corners.xy, corners.zw, f.y);
    return mix(sides.x, sides.y, f.x) * 2.0 - 1.0;
}

float turbulence(vec3 p) {
    // Each octave is turned, so that their lattices do not line up.
    const mat3 rotation = mat3(0.0, 0.8, 0.6, -0.8, 0.36, -0.48, -0.6, -0.48, 0.64);
    float sum = 0.0, weight = 0.56;
    for (int octave = 0; octave < 4; octave++) {
        p = rotation * p;
        sum += weight * value_noise(p);
        p *= 2.1;
        weight *= 0.5;
    }
    return sum;
}

// Three unrelated noises for far less than one of the above: triangle waves that bend each other.
vec3 wave_noise(vec3 p) {
    p = mat3(0.71, 0.41, -0.57, -0.33, 0.91, 0.24, 0.62, 0.02, 0.78) * p + s_seed;
    for (int bend = 0; bend < 2; bend++)
        p = p.yzx * vec3(0.93, 1.0, 1.11) + abs(fract(p * 0.37) - 0.5) * 1.7;
    vec3 wave = abs(fract(p * 0.5) - 0.5) * 2.0;
    return wave * wave * (6.0 - 4.0 * wave) - 1.0;
}
