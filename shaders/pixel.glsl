// Helpers for anti-aliasing within a surface.

// The gradient's length to within 4%, without waiting on a square root.
float slope_of(float value) {
    vec2 change = abs(vec2(dFdx(value), dFdy(value)));
    return 0.96 * max(change.x, change.y) + 0.398 * min(change.x, change.y);
}

// How far a value has passed a threshold, from 0 to 1 over a border of width 1 / sharpness.
float passed(float value, float threshold, float sharpness) {
    return clamp((value - threshold) * sharpness + 0.5, 0.0, 1.0);
}

float sharpness_of(float value, float softness) {
    return 1.0 / (slope_of(value) * s_blur + softness + 1e-7);
}
