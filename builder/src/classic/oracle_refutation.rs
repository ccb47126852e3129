//! The oracle's own resolution refutation of a core.
//!
//! A selector occurs only negated, so no step resolves on it. Striking the selectors from the
//! derivation of the core's clause therefore leaves a refutation of the soft and hard clauses.

use anyhow::{Context as _, Result};
use foldhash::HashMap;
use maxcert_common::Lit;
use maxcert_oracle::{ClauseId, Core, Derivation, Resolver};

use super::{
    core_finder::CoreFinder,
    refutation::{Kind, NodeId, Refutation},
};

/// `None` if it is too large, or the search was stopped. Soft leaves are numbered as in the pool.
pub fn read(cores: &CoreFinder, core: &Core, max_nodes: usize) -> Result<Option<Refutation>> {
    let (context, root) = (cores.context, core.clause);
    let is_selector = |lit: &Lit| lit.var() > context.variables();
    let mut refutation = Refutation::new(&context.trace);
    // `None` for a premise that is listed, but has a selector from outside the core.
    let mut nodes: HashMap<ClauseId, Option<NodeId>> = HashMap::default();
    let (mut derivation, mut resolver) = (Derivation::default(), Resolver::default());
    context.trace.read(root, &mut derivation)?;
    let core: HashMap<_, _> = derivation.lits.iter().map(|&lit| (lit, cores.entry(!lit))).collect();
    // Soft units that were assumed as they are, with no selector, are resolved at the end.
    let units: Vec<_> =
        derivation.lits.iter().filter(|lit| !is_selector(lit)).map(|&lit| !lit).collect();
    let mut stack = vec![root];
    while let Some(&id) = stack.last() {
        if context.control.is_stopped()
            || refutation.is_too_large()
            || refutation.graph.node_count() > max_nodes
        {
            return Ok(None);
        }
        if nodes.contains_key(&id) {
            stack.pop();
            continue;
        }
        context.trace.read(id, &mut derivation)?;
        let (selectors, lits): (Vec<_>, Vec<_>) =
            derivation.lits.iter().copied().partition(is_selector);
        let entries: Option<Vec<_>> =
            selectors.iter().map(|selector| *core.get(selector)?).collect();
        // A clause with no selector is hard, and an axiom with one is a soft clause. Any other lemma
        // is replayed as a chain of resolutions, once its premises are there.
        let node = match entries.as_deref() {
            None => None,
            Some([]) => Some(refutation.leaf(&lits, Kind::Hard(id))),
            Some(&[entry]) if derivation.is_axiom => {
                Some(refutation.leaf(&lits, Kind::Soft(entry)))
            }
            Some(_) => {
                let depth = stack.len();
                stack.extend(
                    derivation.premises.iter().filter(|premise| !nodes.contains_key(premise)),
                );
                if stack.len() > depth {
                    continue;
                }
                let premises: Vec<_> =
                    derivation.premises.iter().filter_map(|premise| nodes[premise]).collect();
                let clauses: Vec<_> =
                    premises.iter().map(|&premise| refutation.lits(premise)).collect();
                let chain = resolver.resolve(&lits, &clauses);
                let chain = chain.context("the oracle's lemma does not replay")?;
                Some(refutation.chain(&chain, &premises))
            }
        };
        nodes.insert(id, node);
    }
    let Some(mut last) = nodes[&root] else { return Ok(None) };
    for unit in units {
        if refutation.is_too_large() {
            break;
        }
        if let Some(entry) = cores.entry(unit).filter(|_| refutation.has(last, !unit)) {
            let leaf = refutation.leaf(&[unit], Kind::Soft(entry));
            last = refutation.resolve(leaf, last, unit);
        }
    }
    Ok((!refutation.is_too_large()).then(|| refutation.pruned(last)))
}
