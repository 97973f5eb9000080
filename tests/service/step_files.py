"""Writes small STEP files of cylinders, alone or in assemblies, and IGES files of cubes."""

import math


class Step:
    """Each method adds entities, and returns a reference such as "#12" to the one that matters."""

    def __init__(self, inches=False, exporter="tests", file=""):
        self.entities, self.exporter, self.file, self.shapes = [], exporter, file, {}
        self.uses = []  # each occurrence, with the relationship that places it
        length = self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))")
        if inches:
            inch = self.add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),{length})")
            exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")
            length = self.add(f"(CONVERSION_BASED_UNIT('INCH',{inch}) LENGTH_UNIT() "
                              f"NAMED_UNIT({exponents}))")
        angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))")
        self.space = self.add("(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT("
                              f"({length},{angle})) REPRESENTATION_CONTEXT('',''))")
        self.application = self.add("APPLICATION_CONTEXT('automotive design')")
        self.origin = self.frame()

    def add(self, entity):
        self.entities.append(entity)
        return f"#{len(self.entities)}"

    def text(self):
        data = "".join(f"#{i + 1}={entity};\n" for i, entity in enumerate(self.entities))
        return ("ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
                f"FILE_NAME('{self.file}','',(''),(''),'','{self.exporter}','');\n"
                f"FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{data}ENDSEC;\n"
                "END-ISO-10303-21;\n")

    def triple(self, kind, xyz):
        return self.add(f"{kind}('',({','.join(f'{value:.9f}' for value in xyz)}))")

    def frame(self, at=(0, 0, 0), axis=(0, 0, 1)):
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.triple('CARTESIAN_POINT', at)},"
                        f"{self.triple('DIRECTION', axis)},{self.triple('DIRECTION', (1, 0, 0))})")

    def face(self, surface, forward, *edges):
        """Each edge is (reference, whether it runs forwards)."""
        used = [self.add(f"ORIENTED_EDGE('',*,*,{edge},.{'FT'[way]}.)") for edge, way in edges]
        loop = self.add(f"EDGE_LOOP('',({','.join(used)}))")
        bound = self.add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        return self.add(f"ADVANCED_FACE('',({bound}),{surface},.{'FT'[forward]}.)")

    def cylinder(self, radius, height, dome=None, name=""):
        """On z, with its side in two halves as SolidWorks has it. Sets `top` to the top face.

        With `dome`, that is part of a sphere, which meets the side at so many degrees.
        """
        points = [[self.triple("CARTESIAN_POINT", (x, 0, z)) for x in (radius, -radius)]
                  for z in (0, height)]
        ends = [[self.add(f"VERTEX_POINT('',{point})") for point in level] for level in points]
        frames = [self.frame((0, 0, z)) for z in (0, height)]
        low, high = [[self.add(f"EDGE_CURVE('',{level[i]},{level[1 - i]},"
                               + self.add(f"CIRCLE('',{frame},{radius:.9f})") + ",.T.)")
                      for i in (0, 1)] for level, frame in zip(ends, frames)]
        up = self.add(f"VECTOR('',{self.triple('DIRECTION', (0, 0, 1))},1.)")
        seams = [self.add(f"EDGE_CURVE('',{ends[0][i]},{ends[1][i]},"
                          + self.add(f"LINE('',{points[0][i]},{up})") + ",.T.)") for i in (0, 1)]
        faces = [self.face(self.add(f"CYLINDRICAL_SURFACE('',{frames[0]},{radius:.9f})"), True,
                           (low[i], True), (seams[1 - i], True), (high[i], False),
                           (seams[i], False)) for i in (0, 1)]
        planes = [self.add(f"PLANE('',{frame})") for frame in frames]
        faces.append(self.face(planes[0], False, (low[1], False), (low[0], False)))
        if dome is not None:
            centre = self.frame((0, 0, height - radius * math.tan(math.radians(dome))))
            planes[1] = self.add(f"SPHERICAL_SURFACE('',{centre},"
                                 f"{radius / math.cos(math.radians(dome)):.9f})")
        self.top = self.face(planes[1], True, (high[0], True), (high[1], True))
        shell = self.add(f"CLOSED_SHELL('',({','.join(faces)},{self.top}))")
        return self.add(f"MANIFOLD_SOLID_BREP('{name}',{shell})")

    def wire(self, *points, kind="GEOMETRIC_CURVE_SET"):
        corners = ",".join(self.triple("CARTESIAN_POINT", point) for point in points)
        self.curve = self.add(f"POLYLINE('',({corners}))")
        return self.add(f"{kind}('',({self.curve}))")

    def style(self, rgb, transparency=None, context=None):
        channels = ",".join(f"{value / 255:.6f}" for value in rgb)
        colour = style = self.add(f"COLOUR_RGB('',{channels})")
        for wrapper in ["FILL_AREA_STYLE_COLOUR('',{})", "FILL_AREA_STYLE('',({}))",
                        "SURFACE_STYLE_FILL_AREA({})"]:
            style = self.add(wrapper.format(style))
        if transparency:
            clear = self.add(f"SURFACE_STYLE_TRANSPARENT({transparency})")
            style += "," + self.add("SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,"
                                    f"{colour},({clear}))")
        side = self.add(f"SURFACE_SIDE_STYLE('',({style}))")
        usage = self.add(f"SURFACE_STYLE_USAGE(.BOTH.,{side})")
        return self.add(f"PRESENTATION_STYLE_BY_CONTEXT(({usage}),{context})" if context else
                        f"PRESENTATION_STYLE_ASSIGNMENT(({usage}))")

    def paint(self, item, rgb, **options):
        styled = self.add(f"STYLED_ITEM('',({self.style(rgb, **options)}),{item})")
        self.add("MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
                 f"('',({styled}),{self.space})")
        return styled

    def paint_use(self, item, rgb, use):
        """As OpenCASCADE writes it: in the context of a shape of the occurrence's own."""
        shape = self.shape()
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{self.uses[use][0]})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        return self.paint(item, rgb, context=shape)

    def paint_chain(self, item, rgb, *uses):
        """As Fusion writes it: by the relationships that lead to the item."""
        chain = ",".join(self.uses[use][1] for use in uses)
        return self.add(f"CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',({self.style(rgb)}),{item},"
                        f"$,({chain}))")

    def hide(self, *items):
        self.add(f"INVISIBILITY(({','.join(items)}))")

    def layer(self, *items):
        return self.add(f"PRESENTATION_LAYER_ASSIGNMENT('layer','',({','.join(items)}))")

    def shape(self, *items, space=None):
        return self.add(f"SHAPE_REPRESENTATION('',({','.join([self.origin, *items])}),"
                        f"{space or self.space})")

    def relate(self, product, shape, kind="SHAPE_REPRESENTATION_RELATIONSHIP"):
        self.add(f"{kind}('','',{self.shapes[product]},{shape})")

    def mapped(self, shape, at):
        source = self.add(f"REPRESENTATION_MAP({self.origin},{shape})")
        return self.add(f"MAPPED_ITEM('',{source},{self.frame(at)})")

    def product(self, name, *items, number=None, space=None):
        context = self.add(f"PRODUCT_CONTEXT('',{self.application},'mechanical')")
        product = self.add(f"PRODUCT('{number or name}','{name}','',({context}))")
        version = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = self.add(f"PRODUCT_DEFINITION_CONTEXT('',{self.application},'design')")
        definition = self.add(f"PRODUCT_DEFINITION('','',{version},{stage})")
        shape = self.shape(*items, space=space)
        owner = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        self.add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        self.shapes[definition] = shape
        return definition

    def product_in_file(self, name, file):
        definition = self.product(name)
        kind = self.add("DOCUMENT_TYPE('')")
        document = self.add(f"DOCUMENT_FILE('{file}','','',{kind},'',$)")
        self.add(f"APPLIED_DOCUMENT_REFERENCE({document},'',({definition}))")
        return definition

    def assembly(self, name, *uses, items=(), swapped=False):
        """Each use is (product, position). `swapped` relationships name the assembly first."""
        frames = [self.frame(at) for _, at in uses]
        whole = self.product(name, *frames, *items)
        for (part, _), frame in zip(uses, frames):
            self.place(whole, part, frame, swapped)
        return whole

    def place(self, whole, part, frame, swapped=False):
        order = -1 if swapped else 1
        use = self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{whole},{part},$)")
        frames, shapes = [self.origin, frame], [self.shapes[part], self.shapes[whole]]
        move = self.add(f"ITEM_DEFINED_TRANSFORMATION('','',{','.join(frames[::order])})")
        link = self.add(f"(REPRESENTATION_RELATIONSHIP('','',{','.join(shapes[::order])}) "
                        f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move}) "
                        "SHAPE_REPRESENTATION_RELATIONSHIP())")
        placed = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{use})")
        self.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{placed})")
        self.uses.append((use, link))


def hard_pin():
    """Its top is a replica of a plane, which Inkpot's mesher leaves to OpenCASCADE."""
    step = Step(inches=True)
    solid = step.cylinder(1, 2)
    plane = max(i for i, entity in enumerate(step.entities) if entity.startswith("PLANE"))
    flat = step.add(f"PLANE('',{step.frame((0, 0, 1.5))})")
    shift = step.add("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,"
                     f"{step.triple('CARTESIAN_POINT', (0, 0, 0.5))},1.,$)")
    step.entities[plane] = f"SURFACE_REPLICA('',{flat},{shift})"
    step.paint(solid, (200, 100, 50))
    step.paint(step.top, (10, 20, 230))
    step.product("pin", solid)
    return step.text()


def pin(name="pin", radius=5, height=20, **options):
    step = Step(**options)
    step.product(name, step.cylinder(radius, height))
    return step.text()


def assembly_of_files(name, *files):
    """Each file's product is named after it, and stands 100 further along x."""
    step = Step()
    step.assembly(name, *[(step.product_in_file(file.split(".")[0], file), (100 * i, 0, 0))
                          for i, file in enumerate(files)])
    return step.text()


def pin_board(count):
    """Pins that all differ, so that each must be converted."""
    step = Step()
    step.assembly("board", *[(step.product(f"pin {i}", step.cylinder(1 + i / count, 9)),
                              (5 * (i % 20), 5 * (i // 20), 0)) for i in range(count)])
    return step.text()


def iges_cubes(*places, name="cube", face_color=2, colors=(), scale=1., header=",,,", broken=False):
    """A red inch cube of six loose faces; with `places`, a subfigure that stands at each.

    `colors` and `scale` are for the instances after the first. `header` is the global section's
    product, file, program and translator. With `broken`, a trimmed face has no surface.
    """
    entities = []
    for axis in range(3):
        for side in (0, 1):
            corners = [[side, u, v][axis:] + [side, u, v][:axis] for v in (0, 1) for u in (0, 1)]
            knots_and_weights = [0., 0., 1., 1.] * 2 + [1.] * 4
            entities.append([128, 1, 1, 1, 1, 0, 0, 1, 0, 0, *knots_and_weights,
                             *map(float, sum(corners, [])), 0., 1., 0., 1.])
    if places:
        entities.append([308, 0, f"{len(name)}H{name}", 6, *range(1, 13, 2)])
        entities += [[408, 13, *map(float, place), scale if i else 1.]
                     for i, place in enumerate(places)]
    if broken:
        entities += [[142, 0, 0, 0, 0, 1], [144, 1, 1, 0, 2 * len(entities) + 1],
                     [143, 0, 0, 1, 999], [120, 0, 0, 0., 1.]]
    sections = {"S": [""], "D": [], "P": [],
                "G": [f",,{header},", "32,38,6,308,15,,1.,1,4HINCH,1,0.01,,0.0001,10.,,,11,0;"]}
    for i, entity in enumerate(entities):
        lines = [",".join(map(str, entity[k:k + 12])) + ("," if k + 12 < len(entity) else ";")
                 for k in range(0, len(entity), 12)]
        status = "00010000" if places and entity[0] != 408 else "00000000"
        color = face_color if entity[0] == 128 else dict(enumerate(colors, 8)).get(i, 0)
        for fields in ([entity[0], len(sections["P"]) + 1, 0, 0, 0, 0, 0, 0, status],
                       [entity[0], 0, color, len(lines), 0, "", "", "", 0]):
            sections["D"].append("".join(f"{field:>8}" for field in fields))
        sections["P"] += [f"{line:<64}{2 * i + 1:>8}" for line in lines]
    sections["T"] = ["".join(f"{name}{len(sections[name]):>7}" for name in "SGDP")]
    return "".join(f"{line:<72}{name}{i + 1:>7}\n"
                   for name in "SGDPT" for i, line in enumerate(sections[name]))
