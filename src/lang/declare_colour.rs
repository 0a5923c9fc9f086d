//! Turns the declaration of a colour set into the set and its constructors.

use std::ops::RangeInclusive;

use super::{
    ColourSet, Declarations, Error, Value,
    check::{Checker, require_distinct},
    colour::Members,
    declarations::{Global, Meaning, TOTAL_STEPS},
    infer::MAX_DEPTH,
    interpreter::Interpreter,
    ir::{Arity, Constructor, Native},
    symbol::Symbol,
    syntax::{Bounds, ColourForm, Name, Term},
    types::Type,
};

/// The most sets that a colour set may be built from, counting each use of a set in full.
const MAX_COMPONENTS: usize = 2_000;

struct Builder<'b> {
    checker: Checker<'b>,
    declarations: &'b Declarations,
    constructors: Vec<(String, Meaning)>,
    /// The sets that the new set is built from.
    components: Vec<ColourSet>,
}

pub fn declare_colour<'b>(
    checker: Checker<'b>,
    declarations: &'b Declarations,
    name: &Name,
    form: &ColourForm,
    timed: bool,
) -> Result<(ColourSet, Vec<(String, Meaning)>), Error> {
    if declarations.has_colour(name.text) {
        return Err(Error::new(
            &name.span,
            format!("the colour set {} is declared twice", name.text),
        )
        .help("remove one, or give it another name"));
    }
    let mut builder =
        Builder { checker, declarations, constructors: Vec::new(), components: Vec::new() };
    let (ty, members) =
        builder.build(form, Type::Data(declarations.colour_count(), Symbol::new(name.text)))?;
    if builder.checker.is_broken || builder.components.iter().any(ColourSet::is_broken) {
        let constructors =
            builder.constructors.into_iter().map(|(name, _)| (name, Meaning::Broken));
        return Ok((ColourSet::broken(name.text), constructors.collect()));
    }
    // A base type counts as timed only where it stands for a colour set itself.
    let timed = timed
        || builder
            .components
            .iter()
            .any(|component| component.is_timed() && declarations.has_colour(component.name()));
    let colour = ColourSet::new(name.text, ty, members, timed);
    let (depth, components) = colour.depth_and_count();
    if depth > MAX_DEPTH / 2 || components > MAX_COMPONENTS {
        return Err(Error::new(
            &name.span,
            format!("the colour set {} is built from too many others", name.text),
        ));
    }
    Ok((colour, builder.constructors))
}

impl Builder<'_> {
    /// Returns the type and members of the set. `new_type` is the type that an enumeration, index
    /// or union introduces.
    fn build(&mut self, form: &ColourForm, new_type: Type) -> Result<(Type, Members), Error> {
        Ok(match form {
            ColourForm::Alias(name) => {
                let base = self.component(name)?;
                (base.ty().clone(), base.members().clone())
            }
            ColourForm::Unit(name) => {
                (Type::Unit, Members::Unit(Some(self.constant(name, Value::Unit, &Type::Unit)?)))
            }
            ColourForm::Bool(names) => {
                require_distinct(names)?;
                let no = self.constant(&names[0], Value::Bool(false), &Type::Bool)?;
                let yes = self.constant(&names[1], Value::Bool(true), &Type::Bool)?;
                (Type::Bool, Members::Bool(Some([no, yes])))
            }
            ColourForm::Int(bounds) => {
                (Type::INT, Members::Int(Some(self.range(bounds, &Type::INT, Value::as_int)?)))
            }
            ColourForm::Real(bounds) => {
                (Type::REAL, Members::Real(Some(self.range(bounds, &Type::REAL, Value::as_f64)?)))
            }
            ColourForm::String { characters, length } => {
                let characters = self.range(characters, &Type::String, |value| {
                    value.text().ok()?.parse::<char>().ok()
                })?;
                (Type::String, Members::String(Some(characters), self.length(length.as_ref())?))
            }
            ColourForm::Index(name, bounds) => {
                let range =
                    self.range(bounds, &Type::INT, |value| i32::try_from(value.as_int()?).ok())?;
                let symbol = Symbol::new(name.text);
                self.constructor(name, Constructor::Index(symbol), Type::INT.to(new_type.clone()))?;
                (new_type, Members::Index(symbol, range))
            }
            ColourForm::Product(names) => {
                let components =
                    names.iter().map(|name| self.component(name)).collect::<Result<Vec<_>, _>>()?;
                (
                    Type::tuple(components.iter().map(|component| component.ty().clone())),
                    Members::Product(None, components.into_iter().enumerate().collect()),
                )
            }
            ColourForm::Record(fields) => {
                require_distinct(fields.iter().map(|(name, _)| name))?;
                let fields = fields
                    .iter()
                    .map(|(name, set)| Ok((Symbol::new(name.text), self.component(set)?)))
                    .collect::<Result<Vec<_>, Error>>()?;
                let mut names: Vec<_> = fields.iter().map(|(name, _)| *name).collect();
                names.sort();
                let ty = Type::record(
                    fields.iter().map(|(name, set)| (*name, set.ty().clone())).collect(),
                );
                let components = fields
                    .into_iter()
                    .map(|(name, set)| (names.partition_point(|other| *other < name), set))
                    .collect();
                (ty, Members::Product(Some(names.into()), components))
            }
            ColourForm::Union(variants) => {
                require_distinct(variants.iter().map(|(name, _)| name))?;
                let mut members = Vec::new();
                for (tag, (name, set)) in (0..).zip(variants) {
                    let symbol = Symbol::new(name.text);
                    let set = match set {
                        Some(set) => Some(self.component(set)?),
                        None => None,
                    };
                    match &set {
                        Some(set) => self.constructor(
                            name,
                            Constructor::Tag(tag, symbol),
                            set.ty().clone().to(new_type.clone()),
                        )?,
                        None => _ = self.constant(name, Value::Constant(tag, symbol), &new_type)?,
                    }
                    members.push((symbol, set));
                }
                (new_type, Members::Union(members))
            }
            ColourForm::List(element, length) => {
                let element = self.component(element)?;
                (element.ty().clone().list(), Members::List(element, self.length(length.as_ref())?))
            }
            ColourForm::SubsetWith(base, values) => {
                let base = self.component(base)?;
                let listed = self
                    .checker
                    .constant(values, &base.ty().clone().list())?
                    .unwrap_or(Value::list([]));
                (
                    base.ty().clone(),
                    Members::listed(base, &listed).map_err(|fault| fault.at(&values.span))?,
                )
            }
            ColourForm::SubsetBy(base, test) => self.subset(base, test)?,
        })
    }

    fn subset(&mut self, base: &Name, term: &Term) -> Result<(Type, Members), Error> {
        let base = self.component(base)?;
        let test = self.checker.constant(term, &base.ty().clone().to(Type::Bool))?;
        let ty = base.ty().clone();
        match test {
            Some(_) if !self.checker.mentions.is_empty() => Err(Error::new(
                &term.span,
                "a subset's test cannot read the state of the net or draw random numbers",
            )),
            Some(test) if !base.is_broken() => {
                let mut interpreter = Interpreter::new(None, 0, TOTAL_STEPS);
                let members = Members::filtered(base, test, &mut interpreter);
                self.declarations.charge(TOTAL_STEPS - interpreter.steps_left());
                Ok((ty, members.map_err(|fault| fault.at(&term.span))?))
            }
            _ => Ok((ty, Members::Broken)),
        }
    }

    fn component(&mut self, name: &Name) -> Result<ColourSet, Error> {
        let component = self.declarations.named_colour(name)?;
        self.components.push(component.clone());
        Ok(component)
    }

    fn length(&mut self, bounds: Option<&Bounds>) -> Result<Option<RangeInclusive<u64>>, Error> {
        let Some(bounds) = bounds else { return Ok(None) };
        self.range(bounds, &Type::INT, |value| value.count().ok()).map(Some)
    }

    fn range<T: PartialOrd + Default>(
        &mut self,
        bounds: &Bounds,
        ty: &Type,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<RangeInclusive<T>, Error> {
        let [low, high] = &**bounds;
        let (Some(from), Some(to)) =
            (self.checker.constant(low, ty)?, self.checker.constant(high, ty)?)
        else {
            return Ok(T::default()..=T::default());
        };
        let bound = |value: &Value, term: &Term| {
            read(value).ok_or_else(|| {
                Error::new(
                    &term.span,
                    format!(
                        "the value {} cannot be a bound of this range",
                        value.to_short_string()
                    ),
                )
            })
        };
        let range = bound(&from, low)?..=bound(&to, high)?;
        if range.is_empty() {
            return Err(Error::new(
                &(low.span.start..high.span.end),
                format!("the range {from}..{to} is empty"),
            )
            .help("put the lower bound first"));
        }
        Ok(range)
    }

    fn constant(&mut self, name: &Name, value: Value, ty: &Type) -> Result<Symbol, Error> {
        self.define(name, Global::new(value, ty.clone()), None)?;
        Ok(Symbol::new(name.text))
    }

    fn constructor(
        &mut self,
        name: &Name,
        constructor: Constructor,
        ty: Type,
    ) -> Result<(), Error> {
        let function = Native::value("constructor", Arity::Curried(1), move |_, a| {
            constructor.build(a[0].clone())
        });
        self.define(name, Global::new(function, ty), Some(constructor))
    }

    fn define(
        &mut self,
        name: &Name,
        global: Global,
        constructor: Option<Constructor>,
    ) -> Result<(), Error> {
        if let Some(Meaning::Constructor(earlier, _)) =
            self.declarations.declared_meaning(name.text)
            && earlier.scheme.ty != global.scheme.ty
        {
            let owner = earlier.scheme.ty.args().last().unwrap_or(&earlier.scheme.ty);
            return Err(Error::new(
                &name.span,
                format!("`{}` is already a value of {owner}", name.text),
            )
            .help("give it another name, or share values with `subset C with [...]`"));
        }
        self.constructors.push((name.text.to_owned(), Meaning::Constructor(global, constructor)));
        Ok(())
    }
}
