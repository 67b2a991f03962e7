# More textbook axioms, worded unlike those of `textbook.thy`. Model-labelled.

theory Module { func add/2; const o; axiom forall x. exists y. add(y, x) = o; axiom forall x. add(o, x) = x; axiom forall x y z. add(x, add(y, z)) = add(add(x, y), z); axiom forall x y. add(y, x) = add(x, y); }
:consistent Module expect yes
:smooth Module expect no
:stably-infinite Module expect yes
:stably-finite Module expect yes
:convex Module expect yes

theory CommutativeMonoid { func op/2; const u; axiom forall x. op(x, u) = x; axiom forall x y. op(x, y) = op(y, x); axiom forall x y z. op(op(x, y), z) = op(x, op(y, z)); }
:smooth CommutativeMonoid expect yes
:stably-finite CommutativeMonoid expect yes

theory Rng {
  func plus/2, times/2, minus/1; const z;
  axiom forall a b c. times(plus(a, b), c) = plus(times(a, c), times(b, c));
  axiom forall a b c. times(a, plus(b, c)) = plus(times(a, b), times(a, c));
  axiom forall a b c. times(a, times(b, c)) = times(times(a, b), c) & plus(a, plus(b, c)) = plus(plus(a, b), c);
  axiom forall a b. plus(a, b) = plus(b, a) & plus(z, a) = a & plus(minus(a), a) = z;
}
:smooth Rng expect no
:stably-infinite Rng expect yes
:stably-finite Rng expect no   # it has the unital rings among its models

theory Domain extends Rng { const i; axiom i != z; axiom forall a b. times(a, b) = times(b, a) & times(i, a) = a; axiom forall a b. times(a, b) = z -> a = z | b = z; }
:consistent Domain expect yes
:smooth Domain expect no
:stably-infinite Domain expect yes
:stably-finite Domain expect yes
:convex Domain expect no

theory OrderedDomain extends Domain {
  pred Pos/1;
  axiom ~Pos(z); axiom forall a. a = z | Pos(a) | Pos(minus(a));
  axiom forall a b. Pos(a) & Pos(b) -> Pos(plus(a, b)) & Pos(times(a, b));
}
:consistent OrderedDomain expect yes
:smooth OrderedDomain expect yes   # 1, 1 + 1, ... are all positive, so none is 0
:stably-infinite OrderedDomain expect yes
:stably-finite OrderedDomain expect no
:convex OrderedDomain expect no

theory Semiring {
  func + : U, U -> U; func * : U, U -> U; const 0, 1;
  axiom forall x y z. x + (y + z) = (x + y) + z & x + y = y + x & x + 0 = x;
  axiom forall x y z. x * (y * z) = (x * y) * z & x * 1 = x & 1 * x = x & 0 * x = 0 & x * 0 = 0;
  axiom forall x y z. x * (y + z) = x * y + x * z & (x + y) * z = x * z + y * z;
}
:stably-infinite Semiring expect no
:stably-finite Semiring expect no

theory Heyting {
  func inf/2, sup/2, to/2; const f, t;
  axiom forall x y z. inf(x, inf(y, z)) = inf(inf(x, y), z) & sup(x, sup(y, z)) = sup(sup(x, y), z);
  axiom forall x y. inf(x, y) = inf(y, x) & sup(x, y) = sup(y, x) & inf(x, sup(x, y)) = x & sup(x, inf(x, y)) = x;
  axiom forall x. sup(f, x) = x & inf(t, x) = x & to(x, x) = t;
  axiom forall x y z. inf(x, to(x, y)) = inf(x, y) & inf(to(x, y), y) = y & to(x, inf(y, z)) = inf(to(x, y), to(x, z));
}
:stably-infinite Heyting expect no
:stably-finite Heyting expect yes

theory Triples { func t/2; axiom forall x y. t(t(x, y), y) = x & t(x, y) = t(y, x) & t(x, x) = x; }
:smooth Triples expect no
:stably-infinite Triples expect yes
:stably-finite Triples expect yes

theory Loop {
  func m/2; const e;
  axiom forall x. m(e, x) = x & m(x, e) = x;
  axiom forall x y. exists z. m(x, z) = y;
  axiom forall x y. exists z. m(z, x) = y;
  axiom forall x y z. m(x, y) = m(x, z) | m(y, x) = m(z, x) -> y = z;
}
:smooth Loop expect no
:stably-infinite Loop expect yes
:stably-finite Loop expect yes

theory OrderedAbelian extends Module { pred le/2; axiom forall x y z. (le(x, y) | le(y, x)) & (le(x, y) & le(y, z) -> le(x, z)) & (le(x, y) & le(y, x) -> x = y) & (le(x, y) -> le(add(x, z), add(y, z))); }
:smooth OrderedAbelian expect no
:stably-infinite OrderedAbelian expect yes
:stably-finite OrderedAbelian expect no
:convex OrderedAbelian expect yes

theory Divisible extends OrderedAbelian { axiom exists x. x != o; axiom forall x. exists y. add(y, y) = x; }
:consistent Divisible expect yes
# open :smooth Divisible expect yes
:stably-finite Divisible expect no

theory Presburger {
  func + : U, U -> U; const 0, 1;
  axiom forall x. x + 1 != 0 & x + 0 = x;
  axiom forall x y. (x + 1 = y + 1 -> x = y) & x + (y + 1) = (x + y) + 1 & x + y = y + x;
  axiom forall x. exists y. x = y + y | x = y + y + 1;
}
:consistent Presburger expect yes
:smooth Presburger expect yes
:stably-finite Presburger expect no
# open :convex Presburger expect no

theory Pairing { func p/2, l/1, r/1; axiom forall x y. l(p(x, y)) = x & r(p(x, y)) = y; }
:smooth Pairing expect no
:stably-infinite Pairing expect yes
:stably-finite Pairing expect no

theory Stacks {
  sort Stack, Item; const empty : Stack; func push : Stack, Item -> Stack; func pop : Stack -> Stack; func top : Stack -> Item;
  axiom forall s x. pop(push(s, x)) = s & top(push(s, x)) = x & push(s, x) != empty;
  axiom forall s. s = empty | s = push(pop(s), top(s));
}
:consistent Stacks expect yes
:smooth Stacks wrt Stack expect yes
:stably-finite Stacks expect no
:convex Stacks expect no

theory BCI { func ap/2; const b, c, k; axiom forall x y z. ap(ap(ap(b, x), y), z) = ap(x, ap(y, z)) & ap(ap(ap(c, x), y), z) = ap(ap(x, z), y) & ap(ap(k, x), y) = x; }
:stably-infinite BCI expect no
:stably-finite BCI expect no

theory SmallSets {
  pred ∈/2;
  axiom exists e. forall x. ~(x ∈ e);
  axiom forall x y. exists p. forall z. z ∈ p <-> z = x | z = y;
  axiom forall x y. (forall z. z ∈ x <-> z ∈ y) -> x = y;
}
:consistent SmallSets expect yes
# open :smooth SmallSets expect yes   # x -> {x} is one-to-one and misses the empty set
# open :stably-finite SmallSets expect no
# open :convex SmallSets expect no

theory Naturals { pred N/1; func s/1; const z; axiom N(z); axiom forall x. N(x) -> N(s(x)) & s(x) != z; axiom forall x y. N(x) & N(y) & s(x) = s(y) -> x = y; }
:consistent Naturals expect yes
:smooth Naturals expect yes
:stably-finite Naturals expect no
:convex Naturals expect yes

theory Cyclic { pred C/3; axiom forall x y z. C(x, y, z) -> C(y, z, x) & ~C(z, y, x); axiom forall x y z w. C(x, y, z) & C(x, z, w) -> C(x, y, w); axiom forall x y z. distinct(x, y, z) -> C(x, y, z) | C(z, y, x); }
:smooth Cyclic expect yes
:convex Cyclic expect no
theory DenseCyclic extends Cyclic { axiom forall x z. x != z -> exists y. C(x, y, z); }
:smooth DenseCyclic expect no
:stably-infinite DenseCyclic expect yes
:stably-finite DenseCyclic expect no
# open :convex DenseCyclic expect no

theory LinearSpace {
  sort Point, Line; pred I : Point, Line;
  axiom forall p q : Point. p != q -> exists l. I(p, l) & I(q, l);
  axiom forall p q l m. p != q & I(p, l) & I(q, l) & I(p, m) & I(q, m) -> l = m;
  axiom forall l. exists p q. p != q & I(p, l) & I(q, l);
}
:consistent LinearSpace expect yes
:smooth LinearSpace expect no
:stably-infinite LinearSpace expect yes
:convex LinearSpace expect no

theory Diameter { pred A/2; axiom forall x y. A(x, y) -> A(y, x) & x != y; axiom forall x y. exists z. A(x, z) & A(z, y); }
:smooth Diameter expect yes
:stably-finite Diameter expect yes
:convex Diameter expect yes

theory Kings { pred T/2; axiom forall x y. x != y <-> (T(x, y) <-> ~T(y, x)); axiom forall x. ~T(x, x); axiom forall x y. exists z. T(z, x) & T(z, y); }
:consistent Kings expect yes
:stably-infinite Kings expect yes
# open :stably-finite Kings expect yes
:convex Kings expect yes

theory Directed { pred ⊑/2; axiom forall x y z. x ⊑ x & (x ⊑ y & y ⊑ z -> x ⊑ z) & (x ⊑ y & y ⊑ x -> x = y); axiom forall x y. exists z. x ⊑ z & y ⊑ z; }
:smooth Directed expect yes
:stably-finite Directed expect yes
:convex Directed expect yes

theory Tickets {
  sort Thread, Ticket; pred le : Ticket, Ticket; pred holds : Thread, Ticket; pred critical : Thread; const serving : Ticket;
  axiom forall a b c. le(a, a) & (le(a, b) & le(b, c) -> le(a, c)) & (le(a, b) & le(b, a) -> a = b) & (le(a, b) | le(b, a));
  axiom forall t a b. holds(t, a) & holds(t, b) -> a = b;
  axiom forall t. critical(t) -> holds(t, serving);
  axiom forall t u a. holds(t, a) & holds(u, a) -> t = u;
  axiom forall a. exists b. ~le(b, a);
}
:consistent Tickets expect yes
:smooth Tickets wrt Thread expect yes
:stably-infinite Tickets expect yes
:stably-finite Tickets expect no
:convex Tickets expect yes

theory Clock { func tick/1; axiom forall x. exists y. tick(y) = x; axiom forall x y. tick(x) = tick(y) -> x = y; axiom forall x. tick(tick(x)) != x; }
:smooth Clock expect no
:stably-infinite Clock expect yes
:stably-finite Clock expect yes

theory Reverse extends Lists {
  func append : List, List -> List; func rev : List -> List;
  axiom forall l. append(nil, l) = l; axiom forall x l m. append(cons(x, l), m) = cons(x, append(l, m));
  axiom rev(nil) = nil; axiom forall x l. rev(cons(x, l)) = append(rev(l), cons(x, nil));
}
:sat rev(append(a, b)) != append(rev(a), rev(b)) in Reverse expect sat

theory Parity extends Ints { pred Even : U; axiom Even(0); axiom forall n. Even(n) <-> ~Even(n + 1); }
:sat Even(k) & k > 5 in Parity expect sat
:sat Even(7) in Parity expect unsat
