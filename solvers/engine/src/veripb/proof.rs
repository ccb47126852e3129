//! Writes the statements of a proof, and keeps count of its constraints and variables.

use std::io::{self, Write};

use maxcert_common::{Cost, Lit, Outcome, certificate::Operation};

use crate::{Constraint, ConstraintId, Problem, expression::Expression};

/// What VeriPB's reader calls a variable of a WCNF file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Name {
    /// The file's variable with this number.
    Variable(u32),
    /// The variable that is true if the soft clause at this index, counted from 0, is enforced.
    SoftClause(usize),
}

impl Problem<'_> {
    /// Appends a blank and the literal's name. Variables past the problem's are called `y<n>`.
    #[doc(hidden)]
    #[inline]
    pub fn spell(&self, lit: Lit, text: &mut Vec<u8>) {
        if lit.var() <= self.numbering().count() {
            spell_as(lit, b"x", self.numbering().outer(lit).var().into(), text);
        } else if let Some(index) = self.relaxed_by(lit) {
            spell_as(lit, b"_b", index as u64 + 1, text);
        } else {
            spell_as(lit, b"y", (lit.var() - self.variables()).into(), text);
        }
    }
}

#[inline(always)]
fn spell_as(lit: Lit, prefix: &[u8], number: u64, text: &mut Vec<u8>) {
    text.extend_from_slice(if lit.is_positive() { b" " } else { b" ~" });
    text.extend_from_slice(prefix);
    text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

/// A proof under way. Give it a buffered output.
pub struct Proof<'a> {
    problem: &'a Problem<'a>,
    output: &'a mut dyn Write,
    text: Vec<u8>,
    last_id: u64,
    last_var: u32,
    /// The names that fresh variables were given, if any.
    names: Vec<Option<Name>>,
    statements: u64,
    bytes: u64,
}

impl<'a> Proof<'a> {
    /// Writes the header.
    pub fn new(problem: &'a Problem<'a>, output: &'a mut dyn Write) -> io::Result<Self> {
        Self::after(problem, problem.clauses().len() as u64, output)
    }

    /// For a formula file whose constraints go up to `last_id`.
    #[doc(hidden)]
    pub fn after(
        problem: &'a Problem<'a>,
        last_id: u64,
        output: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let text = b"pseudo-Boolean proof version 3.0\n".to_vec();
        let last_var = problem.variables();
        let mut proof = Self {
            problem,
            output,
            text,
            last_id,
            last_var,
            names: Vec::new(),
            statements: 0,
            bytes: 0,
        };
        proof.rule("f").number(last_id.into()).end()?;
        Ok(proof)
    }

    /// A variable that the proof has not used.
    pub fn fresh(&mut self) -> Lit {
        self.last_var += 1;
        Lit::new(self.last_var, true)
    }

    /// A new variable under the name that an output formula has for it. No constraint in force may
    /// have that name.
    pub fn fresh_named(&mut self, name: Name) -> Lit {
        self.names.resize((self.last_var - self.problem.variables()) as usize, None);
        self.names.push(Some(name));
        self.fresh()
    }

    #[inline]
    fn spell(&mut self, lit: Lit) {
        let position = lit.var().checked_sub(self.problem.variables() + 1);
        match position.and_then(|position| *self.names.get(position as usize)?) {
            None => self.problem.spell(lit, &mut self.text),
            Some(Name::Variable(var)) => spell_as(lit, b"x", var.into(), &mut self.text),
            Some(Name::SoftClause(index)) => spell_as(lit, b"_b", index as u64 + 1, &mut self.text),
        }
    }

    /// The statements written so far.
    pub fn statements(&self) -> u64 {
        self.statements
    }

    /// The bytes written so far.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Starts any statement, for what the other methods do not cover.
    pub fn rule(&mut self, name: &str) -> Statement<'_, 'a> {
        self.text.extend_from_slice(name.as_bytes());
        Statement(self)
    }

    /// Derives a clause by reverse unit propagation, through `hints` alone if there are any.
    pub fn rup(&mut self, clause: &[Lit], hints: &[ConstraintId]) -> io::Result<ConstraintId> {
        self.rule("rup").clause(clause).hints(hints).derives()
    }

    /// Adds a constraint that making `witness` true repairs. This is how variables are defined.
    pub fn red(&mut self, constraint: &Constraint, witness: Lit) -> io::Result<ConstraintId> {
        self.rule("red").constraint(constraint).word(":").sets(witness).derives()
    }

    /// Deletes constraints.
    pub fn delete(&mut self, ids: &[ConstraintId]) -> io::Result<()> {
        if ids.is_empty() { Ok(()) } else { self.rule("del id").ids(ids).end() }
    }

    /// Ends the proof with the bounds of `outcome`. `reason` must imply the lower bound, or be a
    /// contradiction. The solution is checked against the input, so it need not have been logged.
    pub fn conclude(&mut self, outcome: &Outcome, reason: Option<ConstraintId>) -> io::Result<()> {
        let best = outcome.best.as_ref().map(|(cost, best)| (*cost, self.problem.assignment(best)));
        if reason.is_none() {
            // VeriPB wants a constraint that implies the bound, even where the bound is trivial.
            self.rule("rup >= 0 : ~").derives()?;
        }
        self.rule("output NONE").end()?;
        let mut line = self.rule("conclusion BOUNDS");
        line = if outcome.infeasible { line.word("INF") } else { line.number(outcome.lower) };
        if let Some(reason) = reason {
            line = line.word(":").ids(&[reason]);
        }
        match best {
            // VeriPB takes an empty assignment for a missing one, so it gets an unused variable.
            Some((cost, assignment)) if assignment.is_empty() => {
                line.number(cost).word(": y0").end()?
            }
            Some((cost, assignment)) => line.number(cost).word(":").lits(&assignment).end()?,
            None => line.word("INF").end()?,
        }
        self.rule("end pseudo-Boolean proof").end()
    }
}

/// A statement being spelled. Each part brings its own leading blank.
#[must_use = "a statement is written by `end`, `derives` or `opens`"]
pub struct Statement<'p, 'a>(&'p mut Proof<'a>);

impl Statement<'_, '_> {
    /// Adds a keyword or an operator.
    #[inline]
    pub fn word(self, word: &str) -> Self {
        self.0.text.push(b' ');
        self.0.text.extend_from_slice(word.as_bytes());
        self
    }

    /// Adds a number.
    #[inline]
    pub fn number(self, number: Cost) -> Self {
        match u64::try_from(number) {
            Ok(small) => self.word(itoa::Buffer::new().format(small)),
            Err(_) => self.word(itoa::Buffer::new().format(number)),
        }
    }

    /// Adds constraint ids.
    #[inline]
    pub fn ids(self, ids: &[ConstraintId]) -> Self {
        ids.iter().fold(self, |statement, id| statement.number(id.0.into()))
    }

    /// Adds the hints of a `rup`, if there are any. VeriPB tries the negated constraint first.
    pub fn hints(self, hints: &[ConstraintId]) -> Self {
        if hints.is_empty() { self } else { self.word(": ~").ids(hints) }
    }

    /// Adds literals.
    #[inline]
    pub fn lits(self, lits: &[Lit]) -> Self {
        lits.iter().for_each(|&lit| self.0.spell(lit));
        self
    }

    /// Adds the terms of a linear sum.
    pub fn terms(self, terms: &[(Cost, Lit)]) -> Self {
        terms.iter().fold(self, |statement, &(factor, lit)| statement.number(factor).lits(&[lit]))
    }

    /// Adds the weighted sum of some constraints, for `pol`, as a balanced tree.
    pub fn sum(self, parts: impl IntoIterator<Item = (Cost, ConstraintId)>) -> Self {
        let mut sum = Expression::default();
        parts.into_iter().for_each(|(factor, id)| _ = sum.push(id).summand(factor));
        self.operations(sum.operations())
    }

    /// Adds the operations of a `pol`, whose premises are constraint ids.
    #[doc(hidden)]
    pub fn operations(self, operations: impl Iterator<Item = Operation>) -> Self {
        operations.fold(self, |statement, operation| match operation {
            Operation::Premise(id) => statement.number(id.into()),
            Operation::Axiom(lit) => statement.lits(&[lit]),
            Operation::Add => statement.word("+"),
            Operation::Multiply(factor) => statement.number(factor).word("*"),
            Operation::Divide(divisor) => statement.number(divisor).word("d"),
            Operation::Saturate => statement.word("s"),
        })
    }

    /// Adds a constraint.
    pub fn constraint(self, constraint: &Constraint) -> Self {
        self.terms(&constraint.terms).word(">=").number(constraint.degree)
    }

    /// Adds a clause as a constraint.
    pub fn clause(self, lits: &[Lit]) -> Self {
        lits.iter().fold(self, |statement, &lit| statement.word("1").lits(&[lit])).word(">= 1")
    }

    /// Adds the part of a witness that makes `lit` true.
    pub fn sets(self, lit: Lit) -> Self {
        self.lits(&[Lit::new(lit.var(), true)]).word(if lit.is_positive() {
            "-> 1"
        } else {
            "-> 0"
        })
    }

    /// Writes a statement that adds no constraint.
    pub fn end(self) -> io::Result<()> {
        self.write(b";\n", 0).map(drop)
    }

    /// Writes a statement that adds one constraint.
    pub fn derives(self) -> io::Result<ConstraintId> {
        self.write(b";\n", 1)
    }

    /// Writes the head of a subproof or proof goal, which has no semicolon and brings in `premises`
    /// constraints. Returns the last id in use.
    pub fn opens(self, premises: u64) -> io::Result<ConstraintId> {
        self.write(b"\n", premises)
    }

    fn write(self, ending: &[u8], new_constraints: u64) -> io::Result<ConstraintId> {
        let proof = self.0;
        proof.text.extend_from_slice(ending);
        proof.statements += 1;
        proof.bytes += proof.text.len() as u64;
        proof.last_id += new_constraints;
        let written = proof.output.write_all(&proof.text);
        proof.text.clear();
        written.map(|()| ConstraintId(proof.last_id))
    }
}
