//! Small seeded XCSP3 instances of each global constraint, in each of its forms, and objectives for them.

use genet_csp::draws::{Purpose, Stream};

pub const KINDS: [&str; 16] = [
    "lex",
    "regular",
    "mdd",
    "minimum",
    "maximum",
    "nValues",
    "noOverlap",
    "cumulative",
    "circuit",
    "precedence",
    "binPacking",
    "knapsack",
    "clause",
    "hybrid",
    "except",
    "element",
];

const VARIABLES: usize = 5;

pub struct Drawer {
    stream: Stream,
    /// Whether to keep to the forms that XCSP3's own checker can read, and judges as the specification does.
    is_official: bool,
}

fn tag(name: &str, content: impl AsRef<str>) -> String {
    format!("<{name}> {} </{}>", content.as_ref(), name.split(' ').next().unwrap_or(name))
}

impl Drawer {
    pub fn new(seed: u64, is_official: bool) -> Drawer {
        Drawer { stream: Stream::new(seed, Purpose::Test), is_official }
    }

    /// Five variables `x0` to `x4` of up to four values, two Booleans, and constraints of these kinds.
    pub fn instance(&mut self, kinds: &[&str], has_objective: bool) -> String {
        let domains: &[&str] = if self.is_official || kinds.contains(&"circuit") {
            &["0..3", "0..3", "0..2", "1..3", "0 1 3"]
        } else {
            &["0..3", "0..2", "1..3", "0 2 3", "-1..1", "2"]
        };
        let variables: String =
            (0..VARIABLES).map(|at| tag(&format!("var id=\"x{at}\""), self.pick(domains))).collect();
        let constraints: String = kinds.iter().map(|kind| self.constraint(kind)).collect();
        let objectives = if has_objective { tag("objectives", self.objective()) } else { String::new() };
        format!(
            "<instance format=\"XCSP3\" type=\"{}\">\n<variables>{variables}<array id=\"b\" size=\"[2]\"> 0 1 </array>\
             </variables>\n<constraints>{constraints}</constraints>\n{objectives}</instance>\n",
            if has_objective { "COP" } else { "CSP" }
        )
    }

    fn within(&mut self, low: i64, high: i64) -> i64 {
        low + self.stream.below((high - low + 1) as u64) as i64
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.stream.index(items.len())]
    }

    fn maybe(&mut self, make: impl FnOnce(&mut Drawer) -> String) -> String {
        if self.stream.chance(0.5) { make(self) } else { String::new() }
    }

    /// Beyond the official forms, a variable may come twice.
    fn scope(&mut self, count: usize) -> Vec<String> {
        let mut all =
            Vec::from_iter((0..VARIABLES).map(|at| format!("x{at}")).chain(["b[0]".into(), "b[1]".into()]));
        self.stream.shuffle(&mut all[..VARIABLES]);
        if !self.is_official && self.stream.chance(0.15) {
            all[1] = all[0].clone();
        }
        all[..count].to_vec()
    }

    fn some(&mut self, fewest: i64, most: i64) -> Vec<String> {
        let count = self.within(fewest, most) as usize;
        self.scope(count)
    }

    fn numbers(&mut self, count: usize, low: i64, high: i64) -> Vec<String> {
        (0..count).map(|_| self.within(low, high).to_string()).collect()
    }

    fn numbers_or_variables(&mut self, count: usize, low: i64, high: i64) -> Vec<String> {
        if self.stream.chance(0.6) {
            self.numbers(count, low, high)
        } else {
            self.scope(7).split_off(7 - count)
        }
    }

    /// Variables, or expressions.
    fn items(&mut self, fewest: i64, most: i64) -> String {
        let (scope, is_plain) = (self.some(fewest, most), self.stream.chance(0.6));
        let forms = ["add(%,1)", "mul(%,2)", "dist(%,x0)", "mul(%,x1)", "mod(add(%,4),3)", "sub(x2,%)"];
        let item = |name: &String| if is_plain { name.clone() } else { self.pick(&forms).replace('%', name) };
        Vec::from_iter(scope.iter().map(item)).join(" ")
    }

    fn condition(&mut self, low: i64, high: i64) -> String {
        let (relation, number) =
            (self.pick(&["lt", "le", "le", "eq", "ne", "ge", "gt"]), self.within(low, high));
        match self.within(0, 7) {
            0 => format!("(in,{number}..{})", number + 1),
            1 => format!("(notin,{number}..{})", number + 1),
            2 | 3 => format!("({relation},x{})", self.within(0, 4)),
            _ => format!("({relation},{number})"),
        }
    }

    fn constraint(&mut self, kind: &str) -> String {
        let (attribute, content) = match kind {
            "lex" => ("", self.lex()),
            "regular" => ("", self.regular()),
            "mdd" => ("", self.mdd()),
            "minimum" | "maximum" | "element" => ("", self.indexed(kind == "element")),
            "nValues" => {
                let except = self.maybe(|it| tag("except", it.pick(&["0", "1 3"])));
                let list = if except.is_empty() { self.items(2, 5) } else { self.some(2, 5).join(" ") };
                ("", tag("list", list) + &except + &tag("condition", self.condition(1, 3)))
            }
            "noOverlap" => (self.pick(&["", " zeroIgnored=\"false\""]), self.no_overlap()),
            "cumulative" => ("", self.cumulative()),
            "circuit" => ("", self.circuit()),
            "precedence" => {
                let name = self.pick(&["values", "values covered=\"true\""]);
                let values = self.maybe(|it| tag(name, it.pick(&["0 1", "2 0 1", "1 2 3", "3 1"])));
                let values =
                    if values.is_empty() && self.is_official { tag("values", "0 1 2") } else { values };
                ("", tag("list", self.some(2, 5).join(" ")) + &values)
            }
            "binPacking" => ("", self.bin_packing()),
            "knapsack" => {
                let scope = self.some(2, 4);
                let [weights, profits] =
                    ["weights", "profits"].map(|name| tag(name, self.numbers(scope.len(), 1, 4).join(" ")));
                let [most, least] =
                    ["le", "ge"].map(|order| tag("condition", format!("({order},{})", self.within(3, 12))));
                ("", tag("list", scope.join(" ")) + &weights + &most + &profits + &least)
            }
            "clause" => ("", self.pick(&["b[0] not(b[1])", "not(b[0]) not(b[1])", "b[]"]).into()),
            "hybrid" => return self.hybrid(),
            _ => return self.except(),
        };
        tag(&format!("{kind}{attribute}"), content)
    }

    fn lex(&mut self) -> String {
        let (scope, order) = (self.scope(6), tag("operator", self.pick(&["lt", "le", "ge", "gt"])));
        let lists = scope.chunks(self.pick(&[2, 3]));
        match self.within(0, 2) {
            0 => tag("matrix", lists.map(|row| format!("({})", row.join(","))).collect::<String>()) + &order,
            1 if !self.is_official => {
                tag("list", scope[..3].join(" ")) + &tag("list", self.numbers(3, 0, 3).join(" ")) + &order
            }
            _ => lists.map(|list| tag("list", list.join(" "))).collect::<String>() + &order,
        }
    }

    fn regular(&mut self) -> String {
        let mut transitions = String::new();
        for (from, value) in (0..3).flat_map(|from| (0..4).map(move |value| (from, value))) {
            let ways = if self.is_official { self.pick(&[0, 1, 1, 1]) } else { self.pick(&[0, 1, 1, 2]) };
            (0..ways).for_each(|_| transitions += &format!("(q{from},{value},q{})", self.within(0, 2)));
        }
        let finals = tag("final", self.pick(&["q0", "q2", "q1 q2"]));
        tag("list", self.some(1, 5).join(" "))
            + &tag("transitions", transitions)
            + &tag("start", "q0")
            + &finals
    }

    fn mdd(&mut self) -> String {
        let levels: [&[&str]; 4] = [&["r"], &["a", "c"], &["d", "e"], &["t"]];
        let mut transitions = String::new();
        for pair in levels.windows(2) {
            for (from, value) in pair[0].iter().flat_map(|from| (0..4).map(move |value| (from, value))) {
                // The first two values reach every node of the next level.
                if value < 2 || self.stream.chance(0.5) {
                    let to = if value < 2 { pair[1][value % pair[1].len()] } else { self.pick(pair[1]) };
                    transitions += &format!("({from},{value},{to})");
                }
            }
        }
        tag("list", self.scope(3).join(" ")) + &tag("transitions", transitions)
    }

    fn indexed(&mut self, needs_index: bool) -> String {
        let rank = self.pick(&["index", "index rank=\"first\"", "index rank=\"last\""]);
        if !needs_index && self.stream.chance(0.7) {
            return tag("list", self.items(2, 4)) + &tag("condition", self.condition(0, 3));
        }
        let scope = self.scope(6);
        let last = match needs_index {
            true => tag("value", self.within(0, 2).to_string()),
            false => self.maybe(|it| tag("condition", it.condition(0, 3))),
        };
        tag("list", scope[1..5].join(" ")) + &tag(rank, &scope[0]) + &last
    }

    fn no_overlap(&mut self) -> String {
        if self.stream.chance(0.5) {
            let count = self.pick(&[2, 3]);
            return tag("origins", self.scope(count).join(" "))
                + &tag("lengths", self.numbers_or_variables(count, 0, 2).join(" "));
        }
        let pairs =
            |items: Vec<String>| items.chunks(2).map(|it| format!("({})", it.join(","))).collect::<String>();
        let count = self.pick(&[4, 6]);
        tag("origins", pairs(self.scope(count)))
            + &tag("lengths", pairs(self.numbers_or_variables(count, 0, 2)))
    }

    fn cumulative(&mut self) -> String {
        let count = self.pick(&[2, 3]);
        let [lengths, heights] =
            ["lengths", "heights"].map(|name| tag(name, self.numbers_or_variables(count, 0, 3).join(" ")));
        let origins = self.scope(2 * count);
        let ends =
            if self.stream.chance(0.2) { tag("ends", origins[count..].join(" ")) } else { String::new() };
        let relation = self.pick(&["le", "le", "le", "lt", "ne", "ge"]);
        let condition = match self.within(0, 5) {
            0 => format!("({relation},x4)"),
            1 => format!("(in,0..{})", self.within(1, 4)),
            _ => format!("({relation},{})", self.within(0, 4)),
        };
        tag("origins", origins[..count].join(" "))
            + &lengths
            + &ends
            + &heights
            + &tag("condition", condition)
    }

    fn circuit(&mut self) -> String {
        let size = self.maybe(|it| tag("size", it.pick(&["2", "3", "4", "x4"])));
        match self.is_official || self.stream.chance(0.6) {
            true => tag("list", "x0 x1 x2 x3") + &size,
            false => tag("list startIndex=\"1\"", self.some(1, 3).join(" ")) + &size,
        }
    }

    fn bin_packing(&mut self) -> String {
        let scope = self.some(2, 4);
        let bins = match self.within(0, 4) {
            0 => tag("limits", self.numbers_or_variables(4, 1, 5).join(" ")),
            1 => tag("loads", self.numbers_or_variables(4, 0, 3).join(" ")),
            2 => tag("conditions", (0..4).map(|_| format!("(le,{})", self.within(1, 5))).collect::<String>()),
            _ => tag("condition", self.condition(2, 5)),
        };
        tag("list", scope.join(" ")) + &tag("sizes", self.numbers(scope.len(), 1, 3).join(" ")) + &bins
    }

    fn hybrid(&mut self) -> String {
        let cells =
            ["*", "1", "2", "0..1", "1..3", "{0,2}", "≠1", "≤1", "≥2", "﹤2", "﹥0", "∁1..2", "∁{0,3}"];
        let scope = self.some(2, 4);
        let row = |_| format!("({})", Vec::from_iter(scope.iter().map(|_| self.pick(&cells))).join(","));
        let rows: String = (0..3).map(row).collect();
        let kind = if self.is_official { "supports" } else { self.pick(&["supports", "conflicts"]) };
        tag("extension type=\"hybrid-1\"", tag("list", scope.join(" ")) + &tag(kind, rows))
    }

    fn except(&mut self) -> String {
        let scope = self.scope(6);
        let lists: String = scope.chunks(2).map(|list| tag("list", list.join(" "))).collect();
        let matrix = format!("({})({})", scope[..2].join(","), scope[2..4].join(","));
        match self.within(0, if self.is_official { 1 } else { 4 }) {
            0 => tag("allDifferent", tag("list", scope[..4].join(" ")) + &tag("except", "0 1")),
            1 => tag("allDifferent", tag("matrix", matrix) + &tag("except", "0")),
            2 => tag("allDifferent", lists + &tag("except", "(0,0)(1,1)")),
            3 => tag("allEqual", lists + &self.maybe(|_| tag("except", "(0,0)(1,0)"))),
            _ => tag("allDifferent", tag("list", self.items(3, 4)) + &tag("except", "1..2")),
        }
    }

    fn objective(&mut self) -> String {
        let sense = self.pick(&["minimize", "maximize"]);
        let expressions = [
            "x3",
            "add(mul(x0,x1),neg(x2),b[0])",
            "dist(x0,mul(2,x4))",
            "sub(max(x0,x1,x2),min(x2,x3))",
            "div(add(x0,9),x1)",
        ];
        match self.pick(&["", "sum", "sum", "product", "minimum", "maximum", "nValues"]) {
            "" => tag(sense, self.pick(&expressions[..if self.is_official { 4 } else { 5 }])),
            kind => {
                let items = if kind == "product" { self.some(2, 3).join(" ") } else { self.items(2, 5) };
                let count = items.split(' ').count();
                let is_weighted = self.stream.chance(0.5) && (kind == "sum" || !self.is_official);
                let coefficients = is_weighted.then(|| tag("coeffs", self.numbers(count, -9, 30).join(" ")));
                let content =
                    coefficients.map_or(items.clone(), |coefficients| tag("list", &items) + &coefficients);
                tag(&format!("{sense} type=\"{kind}\""), content)
            }
        }
    }
}
