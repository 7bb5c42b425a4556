//! What the engine needs to know of a model.

use super::{Block, Draws, Input, Product, ReusedBox, Scanned};

/// Numbered outputs that are functions of the same random inputs.
pub(crate) trait Model: Sync {
    /// The precision of its arithmetic.
    type Value: Scanned;

    /// Memory that one thread reuses from block to block.
    type Workspace;

    /// Every input that any output reads, sorted.
    fn inputs(&self) -> &[Input];

    fn workspace(&self) -> Self::Workspace;

    /// Computes one output for a block of trials. A value that is not finite is a failed trial.
    fn evaluate(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &mut Self::Workspace,
        values: &mut Block<Self::Value>,
    );

    /// The very same values, if this output is a product of two blocks of the workspace.
    fn as_product<'w>(
        &self,
        _output: usize,
        _draws: &Draws,
        _workspace: &'w mut Self::Workspace,
    ) -> Option<Product<'w, Self::Value>> {
        None
    }
}

/// A model with the memory to evaluate it.
pub(super) struct Evaluator<'m, M: Model> {
    model: &'m M,
    workspace: M::Workspace,
    values: ReusedBox<Block<M::Value>>,
    pub(super) draws: Draws,
}

impl<'m, M: Model> Evaluator<'m, M> {
    pub(super) fn new(model: &'m M) -> Self {
        let draws = Draws::new(model.inputs());
        Self { model, workspace: model.workspace(), values: ReusedBox::default(), draws }
    }

    /// The output at the current draws.
    pub(super) fn evaluate(&mut self, output: usize) -> &mut Block<M::Value> {
        self.model.evaluate(output, &self.draws, &mut self.workspace, &mut self.values);
        &mut self.values
    }

    #[inline]
    pub(super) fn as_product(&mut self, output: usize) -> Option<Product<'_, M::Value>> {
        self.model.as_product(output, &self.draws, &mut self.workspace)
    }
}
