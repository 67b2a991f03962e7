# A semigroup with an identity.
theory Monoid extends Semigroup {
  const e;
  axiom identity: forall x. e * x = x & x * e = x;
}
