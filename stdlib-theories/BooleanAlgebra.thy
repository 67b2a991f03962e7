# A distributive lattice with bounds and complements.
theory BooleanAlgebra extends Lattice {
  func comp/1;
  const bot, top;
  axiom distributive: forall x y z. meet(x, join(y, z)) = join(meet(x, y), meet(x, z));
  axiom bounds: forall x. join(x, bot) = x & meet(x, top) = x;
  axiom complement: forall x. meet(x, comp(x)) = bot & join(x, comp(x)) = top;
}
