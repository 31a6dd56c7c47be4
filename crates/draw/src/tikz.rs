//! The graph as a LaTeX document of one page, which needs only TikZ and the base packages.

use pslice_cfg::Set;

use crate::figure::{self, Caption, JOINT_SCALE, Outline, START_DOT_RADIUS};
use crate::geometry::{CORNER_RADIUS, Point, Rect, arrow, arrowhead, point};
use crate::graph::{EdgeKind, Graph, Node, Region, Shape};
use crate::layout::{Layout, Route};
use crate::palette::{BORDER, LINE, MUTED, RAISED, paint};
use crate::regions::{self, FRAME_RADIUS};
use crate::tex::escape;

/// The picture's scale. It makes a column of text as wide as a character of the 10 pt typewriter
/// font.
const POINTS_PER_PIXEL: f32 = 0.675;
/// The size in points that a larger picture is shrunk to, since LaTeX cannot build a page taller
/// than 8192 pt.
const LONGEST_SIDE: f32 = 8000.0;

/// Each set that a node can be in, with the name of its TikZ style and the options of its outline.
const MARKS: [(Option<Set>, &str, &str); 4] = [
    (Some(Set::Q), "q", "line width=1pt"),
    (Some(Set::Q0), "q0", "line width=1pt, dash pattern=on 4pt off 2pt"),
    (Some(Set::Out), "out", "line width=0.7pt, line cap=round, dash pattern=on 0.3pt off 2pt"),
    (None, "unmarked", "line width=0.8pt"),
];

/// Writes the graph as a document for pdflatex, with everything where `layout` has it.
pub fn tikz(graph: &Graph, layout: &Layout) -> String {
    let shrink = (LONGEST_SIDE / (layout.width.max(layout.height) * POINTS_PER_PIXEL)).min(1.0);
    let mut picture = Picture { tex: String::new(), unit: POINTS_PER_PIXEL * shrink };
    picture.begin(layout, shrink);
    if !graph.regions.is_empty() {
        picture.colour("border", BORDER);
        picture.colour("raised", RAISED);
    }
    for (region, &frame) in graph.regions.iter().zip(&layout.frames) {
        picture.frame(region, frame);
    }
    picture.arrow(&layout.entry, "");
    if let Some(&dot) = layout.entry.points.first() {
        let (centre, radius) = (picture.at(dot), picture.length(START_DOT_RADIUS));
        picture.line(format!(r"\fill[pcfg-line] {centre} circle[radius={radius}];"));
    }
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        match edge.kind {
            EdgeKind::Never => picture.arrow(route, ", pcfg never"),
            EdgeKind::Over => picture.arrow(route, ", dotted"),
            EdgeKind::Call => picture.curve(route, ""),
            EdgeKind::Return => picture.curve(route, ", dashed"),
            _ => picture.arrow(route, ""),
        }
        if let Some((label, at)) = edge.kind.label().zip(route.label) {
            picture.text("pcfg label", at, label);
        }
    }
    for (node, &rect) in graph.nodes.iter().zip(&layout.boxes) {
        picture.node(node, rect);
    }
    picture.tex + "\\end{tikzpicture}\n\\end{document}\n"
}

struct Picture {
    tex: String,
    /// The number of points per pixel.
    unit: f32,
}

impl Picture {
    fn begin(&mut self, layout: &Layout, shrink: f32) {
        // The spare pixel keeps rounding from pushing the picture onto a second page.
        let (width, height) = (self.length(layout.width + 1.0), self.length(layout.height + 1.0));
        self.line(format!(
            r"\documentclass{{article}}
\usepackage[paperwidth={width}, paperheight={height}, margin=0pt]{{geometry}}
\usepackage{{tikz}}
\pagestyle{{empty}}
\setlength{{\topskip}}{{0pt}}
% Sets #2, squeezed if it is wider than #1.
\newcommand{{\pcfgfit}}[2]{{\resizebox{{\ifdim\width>#1 #1\else\width\fi}}{{\height}}{{#2}}}}"
        ));
        self.colour("line", LINE);
        self.colour("muted", MUTED);
        for (mark, name, _) in MARKS {
            self.colour(name, paint(mark).outline);
            self.colour(&format!("{name}-fill"), paint(mark).fill);
            self.colour(&format!("{name}-text"), paint(mark).text);
        }
        self.line(format!(
            r"\begin{{document}}
\noindent\begin{{tikzpicture}}[x=1pt, y=-1pt, line join=round,
  every node/.style={{inner sep=0pt, outer sep=0pt, scale={shrink}}},
  pcfg edge/.style={{draw=pcfg-line, line width=0.9pt, rounded corners={}}},
  pcfg never/.style={{dashed, line width=0.6pt, opacity=0.6}},
  pcfg text/.style={{anchor=base west, font=\ttfamily\frenchspacing}},
  pcfg number/.style={{anchor=base west, font=\ttfamily\scriptsize, text=pcfg-muted}},
  pcfg label/.style={{font=\sffamily\scriptsize, text=pcfg-muted}},
  pcfg badge/.style={{font=\sffamily\scriptsize, text=white}},",
            self.length(CORNER_RADIUS - 2.0),
        ));
        for (_, name, stroke) in MARKS {
            self.line(format!(
                "  pcfg {name}/.style={{draw=pcfg-{name}, fill=pcfg-{name}-fill, {stroke}}},"
            ));
        }
        let corner = self.at(point(layout.width, layout.height));
        self.line(format!("]\n\\useasboundingbox (0,0) rectangle {corner};"));
    }

    fn arrow(&mut self, route: &Route, style: &str) {
        let Some((shaft, head)) = arrow(&route.points) else { return };
        self.line(format!(r"\draw[pcfg edge{style}] {};", self.through(&shaft)));
        self.line(format!(r"\fill[pcfg-line{style}] {} -- cycle;", self.through(&head)));
    }

    fn curve(&mut self, route: &Route, style: &str) {
        let [a, b, c, d] = route.points[..] else { return };
        let head = self.through(&arrowhead(c, d));
        let [a, b, c, d] = [a, b, c, d].map(|point| self.at(point));
        self.line(format!(
            r"\draw[pcfg-line, line width=0.6pt{style}] {a} .. controls {b} and {c} .. {d};"
        ));
        self.line(format!(r"\fill[pcfg-line] {head} -- cycle;"));
    }

    fn frame(&mut self, region: &Region, frame: Rect) {
        let outline = self.rounded_rect(frame, FRAME_RADIUS);
        self.line(format!(r"\path[draw=pcfg-border, fill=pcfg-raised] {outline};"));
        let [sign, title] = regions::title_origins(frame);
        let room = (frame.right() - title.x) * POINTS_PER_PIXEL;
        let tex = format!(r"\pcfgfit{{{room:.1}pt}}{{\strut {}}}", escape(&regions::title(region)));
        self.text("pcfg text", point(sign.x, title.y), &tex);
    }

    fn node(&mut self, node: &Node, rect: Rect) {
        let name = MARKS.iter().find(|entry| entry.0 == node.set).map_or("", |entry| entry.1);
        let outline = match figure::outline(node.shape, rect) {
            Outline::Rounded { radius } => self.rounded_rect(rect, radius),
            Outline::Polygon(corners) => format!("{} -- cycle", self.through(&corners)),
        };
        self.line(format!(r"\path[pcfg {name}] {outline};"));
        if let Some(bars) = figure::bars(node.shape, rect) {
            let bars = bars.map(|bar| self.through(&bar)).join(" ");
            self.line(format!(r"\path[pcfg {name}] {bars};"));
        }

        let caption = Caption::of(node);
        if let Some(number) = node.number {
            self.text("pcfg number", caption.number_origin(rect), &number.to_string());
        }
        for (line, origin) in caption.lines(rect).filter(|(line, _)| !line.is_empty()) {
            let mut style = format!("pcfg text, text=pcfg-{name}-text");
            let mut room = caption.text_width + 4.0;
            if node.shape == Shape::Joint {
                style += &format!(", scale={JOINT_SCALE:.3}");
                room /= JOINT_SCALE;
            }
            let tex = escape(line);
            if node.shape == Shape::Forever {
                self.text(&format!("{style}, anchor=center"), rect.centre(), &tex);
            } else if line.is_ascii() {
                self.text(&style, origin, &tex);
            } else {
                // Stand-ins for other characters can be wider than the cells they were given.
                let room = room * POINTS_PER_PIXEL;
                self.text(&style, origin, &format!(r"\pcfgfit{{{room:.1}pt}}{{\strut {tex}}}"));
            }
        }

        let badge = match node.set {
            _ if node.shape == Shape::Joint => return,
            Some(Set::Q) => "Q",
            Some(Set::Q0) => r"Q$_\mathsf{0}$",
            Some(Set::Out) => "--",
            None => return,
        };
        let pill = figure::badge(rect);
        self.line(format!(r"\fill[pcfg-{name}] {};", self.rounded_rect(pill, pill.height / 2.0)));
        self.text("pcfg badge", pill.centre(), badge);
    }

    fn text(&mut self, style: &str, at: Point, tex: &str) {
        self.line(format!(r"\node[{style}] at {} {{{tex}}};", self.at(at)));
    }

    fn colour(&mut self, name: &str, hex: &str) {
        self.line(format!(r"\definecolor{{pcfg-{name}}}{{HTML}}{{{}}}", hex.to_uppercase()));
    }

    fn line(&mut self, line: String) {
        self.tex += &line;
        self.tex.push('\n');
    }

    fn rounded_rect(&self, rect: Rect, radius: f32) -> String {
        let (from, to) = (point(rect.x, rect.y), point(rect.right(), rect.bottom()));
        format!(
            "[rounded corners={}] {} rectangle {}",
            self.length(radius),
            self.at(from),
            self.at(to)
        )
    }

    fn through(&self, points: &[Point]) -> String {
        points.iter().map(|&point| self.at(point)).collect::<Vec<_>>().join(" -- ")
    }

    fn at(&self, point: Point) -> String {
        format!("({:.2},{:.2})", point.x * self.unit, point.y * self.unit)
    }

    fn length(&self, pixels: f32) -> String {
        format!("{:.2}pt", pixels * self.unit)
    }
}
