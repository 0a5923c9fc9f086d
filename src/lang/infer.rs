//! Hindley-Milner type inference, extended so that an int coerces to a real. See Milner, "A Theory
//! of Type Polymorphism in Programming", 1978.
//!
//! Types are unified as usual, with all numbers treated alike. Whether a number is an int or a real
//! (its kind) is solved separately. Every coercion adds an edge between two kind variables, being
//! real propagates along the edges, and it is an error if it reaches a kind that must be an int.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    symbol::Label,
    types::{Constraints, KindConstraints, NumberKind, Scheme, Shape, Type},
    with_stack,
};

/// A type can double in size with each definition, so every traversal of one is bounded.
const MAX_SIZE: usize = 20_000;
pub const MAX_DEPTH: usize = 64;
const MAX_VARIABLES: usize = 2_000_000;

/// Why two types do not unify.
#[derive(Debug)]
pub enum TypeError {
    Mismatch,
    RealForInt,
    NoField(Label, Type),
    ComparedFunction,
    InfiniteType,
    TooLarge,
}

type InferResult<T = ()> = Result<T, TypeError>;

enum Variable {
    Bound(Type),
    Free { level: usize, constraints: Constraints },
}

/// The substitution and the kind constraints found so far.
#[derive(Default)]
pub struct Solver {
    variables: Vec<Variable>,
    kinds: Vec<KindConstraints>,
    /// The number of enclosing definitions. Type variables of deeper levels are generalised.
    pub level: usize,
    visited: usize,
}

impl Solver {
    pub fn fresh(&mut self) -> Type {
        self.fresh_with(Constraints::default())
    }

    pub fn fresh_with(&mut self, constraints: Constraints) -> Type {
        self.variables.push(Variable::Free { level: self.level, constraints });
        Type::Variable(self.variables.len() - 1)
    }

    pub fn number(&mut self) -> Type {
        self.kinds.push(KindConstraints::default());
        Type::Number(NumberKind::Variable(self.kinds.len() - 1))
    }

    /// Applies the substitution to the top of a type only, and leaves its arguments as they are.
    pub fn shallow_resolve(&self, ty: &Type) -> Type {
        let mut ty = ty;
        while let Type::Variable(index) = ty
            && let Variable::Bound(bound) = &self.variables[*index]
        {
            ty = bound;
        }
        ty.clone()
    }

    pub fn is_real(&self, ty: &Type) -> bool {
        match self.shallow_resolve(ty) {
            Type::Number(NumberKind::Variable(index)) => self.kinds[index].is_real,
            ty => ty == Type::REAL,
        }
    }

    fn check_limits(&mut self, depth: usize) -> InferResult {
        self.visited += 1;
        if self.visited > MAX_SIZE
            || depth > MAX_DEPTH
            || self.variables.len() + self.kinds.len() > MAX_VARIABLES
        {
            Err(TypeError::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Rebuilds a type, passing its free variables and other leaves through `leaf`.
    fn map(
        &mut self,
        ty: &Type,
        depth: usize,
        leaf: &mut dyn FnMut(&mut Self, Type, usize) -> InferResult<Type>,
    ) -> InferResult<Type> {
        self.check_limits(depth)?;
        match self.shallow_resolve(ty) {
            Type::Compound(shape, args) => {
                let args = args.iter().map(|arg| self.map(arg, depth + 1, leaf));
                Ok(Type::Compound(shape, args.collect::<InferResult<_>>()?))
            }
            ty => leaf(self, ty, depth),
        }
    }

    /// Applies the substitution throughout a type. If `is_value`, this is the type of a value
    /// rather than an expected type, and a number that is not known to be real becomes an int.
    pub fn resolve(&mut self, ty: &Type, is_value: bool) -> Type {
        self.visited = 0;
        let resolve = self.map(ty, 0, &mut |solver, ty, _| {
            Ok(match ty {
                Type::Number(NumberKind::Variable(index))
                    if solver.kinds[index].is_real && is_value =>
                {
                    Type::REAL
                }
                Type::Number(NumberKind::Variable(index))
                    if solver.kinds[index].must_be_int || is_value =>
                {
                    Type::INT
                }
                ty => ty,
            })
        });
        resolve.unwrap_or(Type::Broken)
    }

    /// Unifies two types so that a `from` can be used as a `to`. An int coerces to a real.
    pub fn coerce(&mut self, from: &Type, to: &Type) -> InferResult {
        self.visited = 0;
        self.coerce_at(from, to, 0)
    }

    fn coerce_at(&mut self, from: &Type, to: &Type, depth: usize) -> InferResult {
        self.check_limits(depth)?;
        with_stack(|| match (self.shallow_resolve(from), self.shallow_resolve(to)) {
            (Type::Variable(a), Type::Variable(b)) if a == b => Ok(()),
            // The older variable stays free, which keeps chains of variables short.
            (Type::Variable(a), Type::Variable(b)) => {
                self.bind(a.max(b), &Type::Variable(a.min(b)), depth)
            }
            (Type::Variable(index), other) | (other, Type::Variable(index)) => {
                self.bind(index, &other, depth)?;
                self.coerce_at(from, to, depth)
            }
            (Type::Broken, _) | (_, Type::Broken) => Ok(()),
            (Type::Number(a), Type::Number(b)) => self.coerce_kind(a, b),
            (Type::Compound(Shape::Function, a), Type::Compound(Shape::Function, b)) => {
                self.coerce_at(&b[0], &a[0], depth + 1)?;
                self.coerce_at(&a[1], &b[1], depth + 1)
            }
            (Type::Compound(s, a), Type::Compound(t, b)) if s == t && a.len() == b.len() => {
                a.iter().zip(&*b).try_for_each(|(a, b)| self.coerce_at(a, b, depth + 1))
            }
            (Type::Compound(..), _) => Err(TypeError::Mismatch),
            (a, b) if a == b => Ok(()),
            _ => Err(TypeError::Mismatch),
        })
    }

    /// Binds a free variable to a copy of `ty` with fresh number kinds, and checks its constraints.
    fn bind(&mut self, index: usize, ty: &Type, depth: usize) -> InferResult {
        let Variable::Free { level, constraints } = &self.variables[index] else { return Ok(()) };
        let (level, constraints) = (*level, constraints.clone());
        let copy = self.copy_for_binding(ty, index, level, depth)?;
        self.variables[index] = Variable::Bound(copy.clone());
        if constraints.compared {
            self.require_comparable(&copy, depth)?;
        }
        constraints
            .fields
            .iter()
            .try_for_each(|(label, field)| self.require_field(&copy, *label, field, depth))
    }

    /// Copies `ty` for binding to the variable `owner`. This does the occurs check, and lowers the
    /// levels of the variables in `ty` to `limit`.
    fn copy_for_binding(
        &mut self,
        ty: &Type,
        owner: usize,
        limit: usize,
        depth: usize,
    ) -> InferResult<Type> {
        self.map(ty, depth, &mut |solver, ty, depth| match ty {
            Type::Number(_) => Ok(solver.number()),
            Type::Variable(index) if index == owner => Err(TypeError::InfiniteType),
            Type::Variable(index) => {
                if let Variable::Free { level, constraints } = &mut solver.variables[index] {
                    *level = limit.min(*level);
                    for (_, field) in constraints.fields.clone() {
                        solver.copy_for_binding(&field, owner, limit, depth + 1)?;
                    }
                }
                Ok(ty)
            }
            ty => Ok(ty),
        })
    }

    fn require_comparable(&mut self, ty: &Type, depth: usize) -> InferResult {
        self.check_limits(depth)?;
        match self.shallow_resolve(ty) {
            Type::Compound(Shape::Function, _) => Err(TypeError::ComparedFunction),
            Type::Variable(index) => {
                if let Variable::Free { constraints, .. } = &mut self.variables[index] {
                    constraints.compared = true;
                }
                Ok(())
            }
            ty => ty.args().iter().try_for_each(|arg| self.require_comparable(arg, depth + 1)),
        }
    }

    /// Requires that `whole` has the field `label`, and that the field's type coerces to `field`.
    fn require_field(
        &mut self,
        whole: &Type,
        label: Label,
        field: &Type,
        depth: usize,
    ) -> InferResult {
        let whole = self.shallow_resolve(whole);
        let found = match &whole {
            Type::Broken => Some(Type::Broken),
            Type::Compound(Shape::Product(names), args) => {
                label.index(names.as_deref()).and_then(|index| args.get(index).cloned())
            }
            Type::Variable(index) => {
                let Variable::Free { level, constraints } = &self.variables[*index] else {
                    return Ok(());
                };
                match constraints.fields.iter().find(|(known, _)| *known == label) {
                    Some((_, known)) => Some(known.clone()),
                    None => {
                        let own = self.copy_for_binding(field, *index, *level, depth + 1)?;
                        if let Variable::Free { constraints, .. } = &mut self.variables[*index] {
                            constraints.fields.push((label, own.clone()));
                        }
                        Some(own)
                    }
                }
            }
            _ => None,
        };
        self.coerce_at(&found.ok_or(TypeError::NoField(label, whole))?, field, depth + 1)
    }

    fn coerce_kind(&mut self, from: NumberKind, to: NumberKind) -> InferResult {
        match (from, to) {
            (NumberKind::Int, _) | (_, NumberKind::Real) => Ok(()),
            (NumberKind::Real, NumberKind::Int) => Err(TypeError::RealForInt),
            (NumberKind::Real, NumberKind::Variable(to)) => self.make_real(to),
            (NumberKind::Variable(from), _) if self.kinds[from].is_real => {
                self.coerce_kind(NumberKind::Real, to)
            }
            (NumberKind::Variable(from), NumberKind::Int) => {
                self.kinds[from].must_be_int = true;
                Ok(())
            }
            (NumberKind::Variable(from), NumberKind::Variable(to)) => {
                self.kinds[from].into.push(to);
                Ok(())
            }
        }
    }

    fn make_real(&mut self, kind: usize) -> InferResult {
        let reachable = self.reachable(kind);
        if reachable.iter().any(|kind| self.kinds[*kind].must_be_int) {
            return Err(TypeError::RealForInt);
        }
        for kind in reachable {
            self.kinds[kind] = KindConstraints { is_real: true, ..KindConstraints::default() };
        }
        Ok(())
    }

    /// The kind variables that are reachable from `start`, including itself.
    fn reachable(&self, start: usize) -> FxHashSet<usize> {
        let mut reachable = FxHashSet::from_iter([start]);
        let mut pending = vec![start];
        while let Some(kind) = pending.pop() {
            pending.extend(self.kinds[kind].into.iter().filter(|next| reachable.insert(**next)));
        }
        reachable
    }

    /// Instantiates a local definition: its type variables above `level` become fresh ones. All
    /// uses share its kind variables, which is sound and means that kinds need no levels.
    pub fn instantiate_local(&mut self, ty: &Type, level: usize) -> InferResult<Type> {
        self.visited = 0;
        self.copy_above(ty, level, 0, &mut FxHashMap::default())
    }

    fn copy_above(
        &mut self,
        ty: &Type,
        above: usize,
        depth: usize,
        copies: &mut FxHashMap<usize, Type>,
    ) -> InferResult<Type> {
        self.map(ty, depth, &mut |solver, ty, depth| {
            let Type::Variable(index) = ty else { return Ok(ty) };
            let mut constraints = match (&solver.variables[index], copies.get(&index)) {
                (_, Some(copy)) => return Ok(copy.clone()),
                (Variable::Free { level, constraints }, _) if *level > above => constraints.clone(),
                _ => return Ok(ty),
            };
            for (_, field) in &mut constraints.fields {
                *field = solver.copy_above(field, above, depth + 1, copies)?;
            }
            let copy = solver.fresh_with(constraints);
            copies.insert(index, copy.clone());
            Ok(copy)
        })
    }

    /// Generalises the type of a top-level definition to a scheme, which outlives this solver.
    pub fn generalise(&mut self, ty: &Type) -> InferResult<Scheme> {
        self.visited = 0;
        let (mut variables, mut kinds) = (indexmap::IndexMap::new(), indexmap::IndexSet::new());
        let ty = self.renumber(ty, 0, &mut variables, &mut kinds)?;
        let summarise = |kind: &usize| {
            let reachable = self.reachable(*kind);
            KindConstraints {
                is_real: self.kinds[*kind].is_real,
                must_be_int: reachable.iter().any(|kind| self.kinds[*kind].must_be_int),
                into: reachable.iter().filter_map(|kind| kinds.get_index_of(kind)).collect(),
            }
        };
        Ok(Scheme {
            ty,
            variables: variables.into_values().collect(),
            kinds: kinds.iter().map(summarise).collect(),
        })
    }

    fn renumber(
        &mut self,
        ty: &Type,
        depth: usize,
        variables: &mut indexmap::IndexMap<usize, Constraints>,
        kinds: &mut indexmap::IndexSet<usize>,
    ) -> InferResult<Type> {
        self.map(ty, depth, &mut |solver, ty, depth| match ty {
            Type::Number(NumberKind::Variable(kind)) => {
                Ok(Type::Number(NumberKind::Variable(kinds.insert_full(kind).0)))
            }
            Type::Variable(index) => {
                if let Some(known) = variables.get_index_of(&index) {
                    return Ok(Type::Variable(known));
                }
                let Variable::Free { constraints, .. } = &solver.variables[index] else {
                    return Ok(ty);
                };
                let mut constraints = constraints.clone();
                for (_, field) in &mut constraints.fields {
                    *field = solver.renumber(field, depth + 1, variables, kinds)?;
                }
                Ok(Type::Variable(variables.insert_full(index, constraints).0))
            }
            ty => Ok(ty),
        })
    }

    pub fn instantiate(&mut self, scheme: &Scheme) -> Type {
        fn shifted(ty: &Type, variables: usize, kinds: usize) -> Type {
            match ty {
                Type::Variable(index) => Type::Variable(index + variables),
                Type::Number(NumberKind::Variable(index)) => {
                    Type::Number(NumberKind::Variable(index + kinds))
                }
                Type::Compound(shape, args) => Type::Compound(
                    shape.clone(),
                    args.iter().map(|arg| shifted(arg, variables, kinds)).collect(),
                ),
                ty => ty.clone(),
            }
        }
        if scheme.variables.is_empty() && scheme.kinds.is_empty() {
            return scheme.ty.clone();
        }
        let (variables, kinds) = (self.variables.len(), self.kinds.len());
        for constraints in &scheme.variables {
            let fields = constraints
                .fields
                .iter()
                .map(|(label, ty)| (*label, shifted(ty, variables, kinds)))
                .collect();
            self.fresh_with(Constraints { fields, compared: constraints.compared });
        }
        self.kinds.extend(scheme.kinds.iter().map(|constraints| KindConstraints {
            into: constraints.into.iter().map(|kind| kind + kinds).collect(),
            ..*constraints
        }));
        shifted(&scheme.ty, variables, kinds)
    }
}
