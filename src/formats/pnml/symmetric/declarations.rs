//! Translates sorts into colour sets, with their constants and variables.

use indexmap::IndexMap;
use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::{Parsed, inner, integer, malformed, numeral, term_of, unsupported};
use crate::formats::xml::Element;
use crate::lang::{TokenKind, is_identifier, token_spans};
use crate::net::NameAllocator;

/// How many sorts may wait for one that is declared after them.
const DEPTH_LIMIT: usize = 64;
/// The names that the generated inscriptions and the language itself rely on.
const RESERVED: [&str; 11] =
    ["not", "size", "cf", "empty", "foldl", "rm", "without", "o", "nil", "SOME", "NONE"];
/// The standard defines a difference only where the first multiset contains the second, and `--`
/// fails elsewhere. Models are written for tools that stop at zero.
const WITHOUT: &str = "(* The difference of two multisets, which stops at zero. *)\n\
    fun without (ms, taken) = foldl (fn (token, rest) => rm token rest) ms taken;";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(usize);

impl SortId {
    pub const DOT: Self = Self(0);
    /// The sort of multiplicities, which no place or variable has.
    pub const NUMBER: Self = Self(1);
    /// The sort of conditions. It gets a colour set of its own once one is needed.
    pub const BOOLEAN: Self = Self(2);
}

/// Sorts of equal shape have the same values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Dot,
    Number,
    Bool,
    Range(i64, i64),
    Enumeration(SortId),
    Product(Vec<SortId>),
}

struct Sort {
    name: String,
    shape: Shape,
}

#[derive(Clone)]
pub struct Named {
    pub text: String,
    pub sort: SortId,
}

pub struct Partition {
    pub base: SortId,
    /// The name of the function that maps a value of `base` to its element.
    pub function: String,
    /// The members of each element, by the element's name.
    pub members: FxHashMap<String, Vec<String>>,
}

#[derive(Default)]
pub struct Signature {
    sorts: Vec<Sort>,
    /// The first sort of each shape.
    shapes: FxHashMap<Shape, SortId>,
    /// These three maps are keyed by the file's ids.
    declared: FxHashMap<String, SortId>,
    constants: FxHashMap<String, Named>,
    variables: IndexMap<String, Named>,
    pub partitions: FxHashMap<SortId, Partition>,
    pub subtracts: bool,
    sort_names: NameAllocator,
    value_names: NameAllocator,
    lines: Vec<String>,
}

/// The declarations of sorts, by id.
type Sources<'a, 'i> = FxHashMap<&'a str, Node<'a, 'i>>;

impl Signature {
    pub fn read(pages: &[Node]) -> Parsed<Self> {
        let mut this = Self { value_names: RESERVED.into_iter().collect(), ..Self::default() };
        // `List.all` is the function over lists.
        this.sort_names.claim("List");
        this.add("unit".into(), Shape::Dot);
        this.add("int".into(), Shape::Number);
        this.sorts.push(Sort { name: "bool".into(), shape: Shape::Bool });

        let mut all = Vec::new();
        for &page in pages {
            term_of(page, "declaration")?;
            let lists = page.all("declaration").filter_map(|label| label.child("structure"));
            all.extend(lists.flat_map(Element::elements).flat_map(Element::elements));
        }
        let mut sources = Sources::default();
        for &node in &all {
            if !matches!(node.tag(), "namedsort" | "partition" | "variabledecl") {
                return Err(unsupported(node, "a declaration"));
            }
            let id = node.attribute("id").unwrap_or_default();
            if node.tag() != "variabledecl" && sources.insert(id, node).is_some() {
                return Err(malformed(node, &format!("has the id `{id}` of another")));
            }
        }
        // Variables are seen more than constants, so they choose their names first.
        let (variables, sorts): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|node| node.tag() == "variabledecl");
        let names: Vec<_> =
            variables.iter().map(|node| claim(&mut this.value_names, name_of(*node))).collect();
        for node in sorts {
            this.declare(node, &sources, 0)?;
        }
        for (node, text) in variables.into_iter().zip(names) {
            let variable = Named { text, sort: this.sort(inner(node)?)? };
            if this.variables.insert(id_of(node), variable).is_some() {
                return Err(malformed(node, "has the id of another"));
            }
        }
        Ok(this)
    }

    pub fn declarations(&self) -> String {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for variable in self.variables.values() {
            groups.entry(variable.sort).or_default().push(&*variable.text);
        }
        let variables = (groups.into_iter())
            .map(|(sort, names)| format!("var {} : {};", names.join(", "), self.name(sort)));
        let functions = self.subtracts.then(|| WITHOUT.to_owned());
        let lines: Vec<_> = self.lines.iter().cloned().chain(variables).chain(functions).collect();
        lines.join("\n")
    }

    pub fn name(&self, sort: SortId) -> &str {
        &self.sorts[sort.0].name
    }

    pub fn shape(&self, sort: SortId) -> &Shape {
        &self.sorts[sort.0].shape
    }

    pub fn variable(&self, term: Node) -> Parsed<Named> {
        look_up(term, "refvariable", |id| self.variables.get(id).cloned())
    }

    pub fn constant(&self, term: Node) -> Parsed<Named> {
        look_up(term, "declaration", |id| self.constants.get(id).cloned())
    }

    pub fn partition(&self, term: Node) -> Parsed<(SortId, &Partition)> {
        look_up(term, "refpartition", |id| {
            let sort = *self.declared.get(id)?;
            Some((sort, self.partitions.get(&sort)?))
        })
    }

    /// Refuses a term whose values are not all in the `wanted` sort.
    pub fn expect(&self, term: Node, found: SortId, wanted: SortId) -> Parsed<()> {
        match (self.shape(found), self.shape(wanted)) {
            (Shape::Range(a, b), Shape::Range(low, high)) if low <= a && b <= high => Ok(()),
            (a, b) if a == b => Ok(()),
            _ => {
                let (found, wanted) = (self.name(found), self.name(wanted));
                Err(malformed(term, &format!("is of the sort {found}, where {wanted} is needed")))
            }
        }
    }

    /// Returns the sort that an element names or spells out.
    pub fn sort(&mut self, node: Node) -> Parsed<SortId> {
        self.define(node, None, &Sources::default(), 0)
    }

    pub fn product(&mut self, items: &[SortId], name: Option<&str>) -> SortId {
        match *items {
            [] => SortId::DOT,
            [only] => only,
            _ => {
                let items: Vec<_> = items.iter().map(|&item| self.with_colour_set(item)).collect();
                let names: Vec<_> = items.iter().map(|item| self.name(*item)).collect();
                let definition = format!("product {}", names.join(" * "));
                let shape = items.iter().map(|item| self.shapes[self.shape(*item)]).collect();
                self.colour_set(name, "TUPLE", Shape::Product(shape), &definition)
            }
        }
    }

    fn with_colour_set(&mut self, sort: SortId) -> SortId {
        if sort == SortId::BOOLEAN {
            self.colour_set(None, "BOOL", Shape::Bool, "bool")
        } else {
            sort
        }
    }

    fn declare(&mut self, node: Node, sources: &Sources, depth: usize) -> Parsed<SortId> {
        if let Some(sort) = self.declared.get(&id_of(node)) {
            return Ok(*sort);
        }
        if depth > DEPTH_LIMIT {
            return Err(malformed(node, "is built from itself, or from too many others"));
        }
        let sort = match node.tag() {
            "partition" => self.define_partition(node, sources, depth)?,
            _ => self.define(inner(node)?, Some(name_of(node)), sources, depth)?,
        };
        self.declared.insert(id_of(node), sort);
        Ok(sort)
    }

    fn define(
        &mut self,
        node: Node,
        name: Option<&str>,
        sources: &Sources,
        depth: usize,
    ) -> Parsed<SortId> {
        Ok(match node.tag() {
            "usersort" => match node.attribute("declaration").and_then(|id| sources.get(id)) {
                Some(source) => self.declare(*source, sources, depth + 1)?,
                None => look_up(node, "declaration", |id| self.declared.get(id).copied())?,
            },
            "dot" => SortId::DOT,
            "bool" => self.colour_set(name, "BOOL", Shape::Bool, "bool"),
            "finiteintrange" => {
                let low = integer(node, "start")?;
                let high = integer(node, "end")?;
                if low > high {
                    return Err(malformed(node, "ends before it starts"));
                }
                self.colour_set(name, "RANGE", Shape::Range(low, high), &range(low, high))
            }
            "cyclicenumeration" | "finiteenumeration" => {
                self.enumerate(node, "feconstant", name.unwrap_or("ENUM"))?
            }
            "productsort" => {
                let items = node.elements().map(|item| self.define(item, None, sources, depth + 1));
                let items = items.collect::<Parsed<Vec<_>>>()?;
                self.product(&items, name)
            }
            _ => return Err(unsupported(node, "a sort")),
        })
    }

    /// Constants that count upwards stay numbers, which several colour sets can share.
    fn enumerate(&mut self, node: Node, tag: &str, name: &str) -> Parsed<SortId> {
        let given: Vec<_> = node.all(tag).map(name_of).collect();
        if given.is_empty() {
            return Err(malformed(node, &format!("has no <{tag}>")));
        }
        let name = claim(&mut self.sort_names, name);
        let sort = SortId(self.sorts.len());
        let numbers: Option<Vec<i64>> = given.iter().map(|text| text.parse().ok()).collect();
        let counts = |all: &Vec<i64>| all.is_sorted_by(|a, b| a.checked_add(1) == Some(*b));
        let (definition, texts): (_, Vec<_>) = match numbers.filter(counts) {
            Some(all) => {
                (range(all[0], all[all.len() - 1]), all.into_iter().map(numeral).collect())
            }
            None if given == ["false", "true"] => {
                ("bool".into(), given.into_iter().map(str::to_owned).collect())
            }
            None => {
                let constructor = |given: &str| {
                    if is_identifier(given) && !is_special(given) {
                        claim(&mut self.value_names, given)
                    } else {
                        claim(&mut self.value_names, &format!("{name}_{given}"))
                    }
                };
                let texts: Vec<_> = given.into_iter().map(constructor).collect();
                (format!("with {}", texts.join(" | ")), texts)
            }
        };
        for (constant, text) in node.all(tag).zip(texts) {
            if self.constants.insert(id_of(constant), Named { text, sort }).is_some() {
                return Err(malformed(constant, "has the id of another"));
            }
        }
        self.lines.push(format!("colset {name} = {definition};"));
        Ok(self.add(name, Shape::Enumeration(sort)))
    }

    /// A partition is an enumeration of its elements, and a function onto them.
    fn define_partition(&mut self, node: Node, sources: &Sources, depth: usize) -> Parsed<SortId> {
        const ELEMENT: &str = "partitionelement";
        let base = node.elements().find(|child| child.tag() != ELEMENT);
        let base = base.ok_or_else(|| malformed(node, "names no sort"))?;
        let base = self.define(base, None, sources, depth + 1)?;
        let sort = self.enumerate(node, ELEMENT, name_of(node))?;
        let function = format!("{}_of", self.name(sort));
        let function = claim(&mut self.value_names, &function);
        let mut members = FxHashMap::default();
        let mut clauses = Vec::new();
        for element in node.all(ELEMENT) {
            let name = self.constants[&id_of(element)].text.clone();
            let values = element.elements().map(|term| self.value_in(term, base));
            let values = values.collect::<Parsed<Vec<_>>>()?;
            clauses.extend(values.iter().map(|value| format!("{function} {value} = {name}")));
            members.insert(name, values);
        }
        if clauses.is_empty() {
            return Err(malformed(node, "has only empty elements"));
        }
        self.lines.push(format!("fun {};", clauses.join("\n  | ")));
        self.partitions.insert(sort, Partition { base, function, members });
        Ok(sort)
    }

    /// A sort without a name is the first one of its shape, or else gets `default_name`.
    fn colour_set(
        &mut self,
        name: Option<&str>,
        default_name: &str,
        shape: Shape,
        text: &str,
    ) -> SortId {
        if let (None, Some(sort)) = (name, self.shapes.get(&shape)) {
            return *sort;
        }
        let name = claim(&mut self.sort_names, name.unwrap_or(default_name));
        self.lines.push(format!("colset {name} = {text};"));
        self.add(name, shape)
    }

    fn add(&mut self, name: String, shape: Shape) -> SortId {
        let sort = SortId(self.sorts.len());
        self.shapes.entry(shape.clone()).or_insert(sort);
        self.sorts.push(Sort { name, shape });
        sort
    }
}

fn range(low: i64, high: i64) -> String {
    format!("int with {}..{}", numeral(low), numeral(high))
}

fn id_of(node: Node) -> String {
    node.attribute("id").unwrap_or_default().into()
}

fn name_of<'a>(node: Node<'a, '_>) -> &'a str {
    let name = node.attribute("name").map(str::trim).filter(|name| !name.is_empty());
    name.or(node.attribute("id")).unwrap_or_default()
}

fn look_up<T>(node: Node, attribute: &str, find: impl FnOnce(&str) -> Option<T>) -> Parsed<T> {
    let id = node.attribute(attribute).unwrap_or_default();
    find(id).ok_or_else(|| malformed(node, &format!("refers to `{id}`, which is not declared")))
}

/// Whether the word means something of its own, if only in a colour set's declaration.
fn is_special(word: &str) -> bool {
    token_spans(&format!("colset {word}")).last().is_none_or(|(_, kind)| *kind != TokenKind::Name)
}

fn claim(names: &mut NameAllocator, wanted: &str) -> String {
    match names.claim(wanted) {
        name if is_special(&name) => names.claim(&name),
        name => name,
    }
}
