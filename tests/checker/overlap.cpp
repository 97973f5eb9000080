/*
 * Measures with FCL how deeply two parts overlap as one of them moves. It shares no code with the
 * planner. `overlap PARTS` reads what write_parts wrote, and then answers each line of its input:
 *
 *     MOVING FIXED X Y Z X Y Z STEPS
 *
 * with the greatest depth at which a point of either lies inside the other, while MOVING goes from
 * the first offset to the second in so many steps. Parts are counted from 0.
 */
#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/geometry/shape/sphere.h>
#include <fcl/narrowphase/collision.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <memory>
#include <random>
#include <vector>

namespace {

using Point = fcl::Vector3d;
using Mesh = fcl::BVHModel<fcl::OBBRSSd>;

constexpr size_t SAMPLES = 1200;

struct Part {
    std::vector<Point> corners, samples;
    fcl::AABBd box;
    std::unique_ptr<Mesh> mesh;
};

std::unique_ptr<Mesh> mesh_of(const std::vector<Point> &corners) {
    auto mesh = std::make_unique<Mesh>();
    mesh->beginModel();
    for (size_t i = 0; i < corners.size(); i += 3)
        mesh->addTriangle(corners[i], corners[i + 1], corners[i + 2]);
    mesh->endModel();
    return mesh;
}

/* Half are spread by area, and half by triangle, which favours small features. */
std::vector<Point> samples_of(const std::vector<Point> &corners) {
    std::vector<double> areas;
    for (size_t i = 0; i < corners.size(); i += 3)
        areas.push_back((corners[i + 1] - corners[i]).cross(corners[i + 2] - corners[i]).norm());
    std::mt19937 random(corners.size());
    std::discrete_distribution<size_t> by_area(areas.begin(), areas.end());
    std::exponential_distribution<double> weight;
    std::vector<Point> samples;
    for (size_t i = 0; i < SAMPLES; i++) {
        const Point *at = &corners[3 * (i % 2 ? by_area(random) : random() % areas.size())];
        double a = weight(random), b = weight(random), c = weight(random);
        samples.emplace_back((a * at[0] + b * at[1] + c * at[2]) / (a + b + c));
    }
    return samples;
}

size_t collisions(const fcl::CollisionGeometryd &a, const fcl::CollisionGeometryd &b,
                  const Point &offset_of_b, size_t most) {
    fcl::CollisionResultd result;
    fcl::collide(&a, fcl::Transform3d::Identity(), &b,
                 fcl::Transform3d(fcl::Translation3d(offset_of_b)), fcl::CollisionRequestd(most),
                 result);
    return result.numContacts();
}

/* A ray is a sliver of a triangle. Both of two must cross the surface an odd number of times. */
bool is_inside(const Part &part, const Point &point) {
    double length = 2 * part.box.radius();
    for (const Point &way : {Point(0.53, 0.61, 0.59), Point(-0.67, 0.31, -0.68)}) {
        auto ray = mesh_of({Point::Zero(), length * way, length * (way + Point(1e-7, 0, 0))});
        if (collisions(*part.mesh, *ray, point, 1000) % 2 == 0)
            return false;
    }
    return true;
}

bool is_within(const Part &part, const Point &point, double radius) {
    return collisions(*part.mesh, fcl::Sphered(radius), point, 1) > 0;
}

/* To 5%, and never less than `known`. */
double deepest(const Part &part, const Part &other, const Point &offset, double known) {
    for (const Point &sample : other.samples) {
        Point point = sample + offset;
        if (!part.box.contain(point) || is_within(part, point, 1.05 * known) ||
            !is_inside(part, point))
            continue;
        while (!is_within(part, point, 1.05 * known))
            known *= 1.05;
    }
    return known;
}

double sweep(Part &moving, Part &fixed, const Point &from, const Point &to, int steps) {
    for (Part *part : {&moving, &fixed})
        if (!part->mesh) {
            part->mesh = mesh_of(part->corners);
            part->samples = samples_of(part->corners);
        }
    double depth = 1e-3 * std::min(moving.box.radius(), fixed.box.radius());
    for (int step = 0; step <= steps; step++) {
        Point offset = from + (to - from) * step / std::max(steps, 1);
        depth = deepest(moving, fixed, -offset, deepest(fixed, moving, offset, depth));
    }
    return depth;
}

std::vector<Part> read_parts(const char *path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<Part> parts;
    for (std::string name, count; std::getline(file, name) && std::getline(file, count);) {
        parts.emplace_back();
        Part &part = parts.back();
        part.corners.resize(3 * std::stoul(count));
        for (Point &corner : part.corners) {
            file.read(reinterpret_cast<char *>(corner.data()), 3 * sizeof(double));
            part.box += corner;
        }
    }
    return parts;
}

} // namespace

int main(int argc, char **argv) try {
    std::vector<Part> parts = read_parts(argc == 2 ? argv[1] : "");
    size_t moving = 0, fixed = 0;
    Point from, to;
    int steps = 0;
    while (std::cin >> moving >> fixed >> from[0] >> from[1] >> from[2] >> to[0] >> to[1] >>
           to[2] >> steps)
        std::cout << sweep(parts.at(moving), parts.at(fixed), from, to, steps) << std::endl;
    return 0;
} catch (const std::exception &fault) {
    std::cerr << fault.what() << '\n';
    return 1;
}
