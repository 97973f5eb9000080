#version 330 core

uniform vec4 u_color;

out vec4 result;

void main() {
    result = u_color;
}
