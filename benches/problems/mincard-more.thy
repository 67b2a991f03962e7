# More smallest-model problems. The comment before each query names it.

theory Ring {
  func + : U, U -> U;
  func * : U, U -> U;
  func neg/1;
  const zero;
  axiom forall x y z. (x + y) + z = x + (y + z);
  axiom forall x y. x + y = y + x;
  axiom forall x. x + zero = x & x + neg(x) = zero;
  axiom forall x y z. (x * y) * z = x * (y * z);
  axiom forall x y z. x * (y + z) = x * y + x * z;
  axiom forall x y z. (y + z) * x = y * x + z * x;
}
theory Domain extends Ring {
  const one;
  axiom one != zero & forall x. one * x = x & x * one = x;
  axiom forall x y. x * y = zero -> x = zero | y = zero;
}
theory Quasigroup {
  func * : U, U -> U;
  axiom forall x y z. x * y = x * z -> y = z;
  axiom forall x y z. y * x = z * x -> y = z;
}
theory Loop extends Quasigroup { const e; axiom forall x. e * x = x & x * e = x; }
theory Bol extends Loop { axiom forall x y z. x * (y * (x * z)) = (x * (y * x)) * z; }
theory InverseLoop extends Loop { func inv/1; axiom forall x y. inv(x) * (x * y) = y & (y * x) * inv(x) = y; }
theory Triples extends Quasigroup { axiom forall x y. x * x = x & x * y = y * x & x * (x * y) = y; }
theory Stein extends Quasigroup { axiom forall x y. x * x = x & (y * x) * (x * y) = x; }
theory Modular extends Lattice { axiom forall x y z. join(meet(x, z), meet(y, z)) = meet(join(meet(x, z), y), z); }
theory Ortholattice extends Lattice {
  func comp/1;
  const bot;
  axiom forall x. comp(comp(x)) = x & meet(x, comp(x)) = bot & join(x, bot) = x;
  axiom forall x y. comp(meet(x, y)) = join(comp(x), comp(y));
}
theory Girth5 extends Graph {
  axiom forall x y z. ~(E(x, y) & E(y, z) & E(z, x));
  axiom forall x y z w. E(x, y) & E(y, z) & E(z, w) & E(w, x) -> x = z | y = w;
  axiom forall x. exists y z w. distinct(y, z, w) & E(x, y) & E(x, z) & E(x, w);
}
theory Extensible extends Graph {
  axiom forall x y. exists z. E(z, x) & E(z, y);
  axiom forall x y. x != y -> exists z. z != y & E(z, x) & ~E(z, y);
  axiom forall x y. exists z. z != x & z != y & ~E(z, x) & ~E(z, y);
}

# quaternion-8
:mincard a * a = b * b & a * b * a = b & a * b != b * a in Group expect 8
# alternating-12
:mincard a * a = e & b * b * b = e & a * b * a * b * a * b = e & a != e in Group expect 12
# dihedral-14
:mincard a * a * a * a * a * a * a = e & b * b = e & a * b * a = b & a != e in Group expect 14
# cyclic-17
:mincard a * a * a * a * a * a * a * a * a * a * a * a * a * a * a * a * a = e & a != e in Group expect 17
# frobenius-20
:mincard a * a * a * a * a = e & b * b * b * b = e & b * a = a * a * b & a != e in Group expect 20
# noncommutative-ring
:mincard a * b != b * a in Ring expect 4
# ring-nilpotent-cube
:mincard (a * a) * a != zero & ((a * a) * a) * a = zero in Ring expect 8
# field-9
:mincard a * a + one = zero & one + (one + one) = zero in Domain expect 9
# bol-loop
:mincard (a * b) * c != a * (b * c) in Bol expect 8
# inverse-loop
:mincard (a * b) * c != a * (b * c) in InverseLoop expect 7
# triple-system
:mincard (a * b) * (c * d) != (a * c) * (b * d) in Triples expect 7
# stein-quasigroup
:mincard a != b in Stein expect 5
# modular-lattice
:mincard meet(a, join(b, c)) != join(meet(a, b), meet(a, c)) in Modular expect 5
# ortholattice
:mincard meet(a, b) = a & join(a, meet(comp(a), b)) != b in Ortholattice expect 6
# boolean-8
:mincard distinct(bot, a, b, top) & meet(a, b) = a in BooleanAlgebra expect 8
# girth-5
:mincard true in Girth5 expect 10
# extension-property
:mincard true in Extensible expect 9
# grid-6x6
:mincard g00 < g10 & g01 < g11 & g02 < g12 & g03 < g13 & g04 < g14 & g05 < g15 & g10 < g20 & g11 < g21 & g12 < g22 & g13 < g23 & g14 < g24 & g15 < g25 & g20 < g30 & g21 < g31 & g22 < g32 & g23 < g33 & g24 < g34 & g25 < g35 & g30 < g40 & g31 < g41 & g32 < g42 & g33 < g43 & g34 < g44 & g35 < g45 & g40 < g50 & g41 < g51 & g42 < g52 & g43 < g53 & g44 < g54 & g45 < g55 & g00 < g01 & g01 < g02 & g02 < g03 & g03 < g04 & g04 < g05 & g10 < g11 & g11 < g12 & g12 < g13 & g13 < g14 & g14 < g15 & g20 < g21 & g21 < g22 & g22 < g23 & g23 < g24 & g24 < g25 & g30 < g31 & g31 < g32 & g32 < g33 & g33 < g34 & g34 < g35 & g40 < g41 & g41 < g42 & g42 < g43 & g43 < g44 & g44 < g45 & g50 < g51 & g51 < g52 & g52 < g53 & g53 < g54 & g54 < g55 in PartialOrder expect 11
# subsets-16
:mincard s < s0 & s < s1 & s < s2 & s < s3 & s0 < s01 & s0 < s02 & s0 < s03 & ~(s0 < s123) & s1 < s01 & s1 < s12 & s1 < s13 & ~(s1 < s023) & s2 < s02 & s2 < s12 & s2 < s23 & ~(s2 < s013) & s3 < s03 & s3 < s13 & s3 < s23 & ~(s3 < s012) & s01 < s012 & s01 < s013 & s02 < s012 & s02 < s023 & s03 < s013 & s03 < s023 & s12 < s012 & s12 < s123 & s13 < s013 & s13 < s123 & s23 < s023 & s23 < s123 & s012 < s0123 & s013 < s0123 & s023 < s0123 & s123 < s0123 in PartialOrder expect 16
# queens-7
:mincard v1 != v0 & v2 != v0 & v2 != v1 & v3 != v0 & v3 != v1 & v3 != v2 & v4 != v0 & v4 != v1 & v4 != v2 & v4 != v3 & v5 != v0 & v5 != v1 & v5 != v2 & v5 != v3 & v5 != v4 & v6 != v0 & v6 != v1 & v6 != v2 & v6 != v3 & v6 != v4 & v6 != v5 & v7 != v0 & v7 != v1 & v8 != v0 & v8 != v1 & v8 != v2 & v8 != v7 & v9 != v1 & v9 != v2 & v9 != v3 & v9 != v7 & v9 != v8 & v10 != v2 & v10 != v3 & v10 != v4 & v10 != v7 & v10 != v8 & v10 != v9 & v11 != v3 & v11 != v4 & v11 != v5 & v11 != v7 & v11 != v8 & v11 != v9 & v11 != v10 & v12 != v4 & v12 != v5 & v12 != v6 & v12 != v7 & v12 != v8 & v12 != v9 & v12 != v10 & v12 != v11 & v13 != v5 & v13 != v6 & v13 != v7 & v13 != v8 & v13 != v9 & v13 != v10 & v13 != v11 & v13 != v12 & v14 != v0 & v14 != v2 & v14 != v7 & v14 != v8 & v15 != v1 & v15 != v3 & v15 != v7 & v15 != v8 & v15 != v9 & v15 != v14 & v16 != v0 & v16 != v2 & v16 != v4 & v16 != v8 & v16 != v9 & v16 != v10 & v16 != v14 & v16 != v15 & v17 != v1 & v17 != v3 & v17 != v5 & v17 != v9 & v17 != v10 & v17 != v11 & v17 != v14 & v17 != v15 & v17 != v16 & v18 != v2 & v18 != v4 & v18 != v6 & v18 != v10 & v18 != v11 & v18 != v12 & v18 != v14 & v18 != v15 & v18 != v16 & v18 != v17 & v19 != v3 & v19 != v5 & v19 != v11 & v19 != v12 & v19 != v13 & v19 != v14 & v19 != v15 & v19 != v16 & v19 != v17 & v19 != v18 & v20 != v4 & v20 != v6 & v20 != v12 & v20 != v13 & v20 != v14 & v20 != v15 & v20 != v16 & v20 != v17 & v20 != v18 & v20 != v19 & v21 != v0 & v21 != v3 & v21 != v7 & v21 != v9 & v21 != v14 & v21 != v15 & v22 != v1 & v22 != v4 & v22 != v8 & v22 != v10 & v22 != v14 & v22 != v15 & v22 != v16 & v22 != v21 & v23 != v2 & v23 != v5 & v23 != v7 & v23 != v9 & v23 != v11 & v23 != v15 & v23 != v16 & v23 != v17 & v23 != v21 & v23 != v22 & v24 != v0 & v24 != v3 & v24 != v6 & v24 != v8 & v24 != v10 & v24 != v12 & v24 != v16 & v24 != v17 & v24 != v18 & v24 != v21 & v24 != v22 & v24 != v23 & v25 != v1 & v25 != v4 & v25 != v9 & v25 != v11 & v25 != v13 & v25 != v17 & v25 != v18 & v25 != v19 & v25 != v21 & v25 != v22 & v25 != v23 & v25 != v24 & v26 != v2 & v26 != v5 & v26 != v10 & v26 != v12 & v26 != v18 & v26 != v19 & v26 != v20 & v26 != v21 & v26 != v22 & v26 != v23 & v26 != v24 & v26 != v25 & v27 != v3 & v27 != v6 & v27 != v11 & v27 != v13 & v27 != v19 & v27 != v20 & v27 != v21 & v27 != v22 & v27 != v23 & v27 != v24 & v27 != v25 & v27 != v26 & v28 != v0 & v28 != v4 & v28 != v7 & v28 != v10 & v28 != v14 & v28 != v16 & v28 != v21 & v28 != v22 & v29 != v1 & v29 != v5 & v29 != v8 & v29 != v11 & v29 != v15 & v29 != v17 & v29 != v21 & v29 != v22 & v29 != v23 & v29 != v28 & v30 != v2 & v30 != v6 & v30 != v9 & v30 != v12 & v30 != v14 & v30 != v16 & v30 != v18 & v30 != v22 & v30 != v23 & v30 != v24 & v30 != v28 & v30 != v29 & v31 != v3 & v31 != v7 & v31 != v10 & v31 != v13 & v31 != v15 & v31 != v17 & v31 != v19 & v31 != v23 & v31 != v24 & v31 != v25 & v31 != v28 & v31 != v29 & v31 != v30 & v32 != v0 & v32 != v4 & v32 != v8 & v32 != v11 & v32 != v16 & v32 != v18 & v32 != v20 & v32 != v24 & v32 != v25 & v32 != v26 & v32 != v28 & v32 != v29 & v32 != v30 & v32 != v31 & v33 != v1 & v33 != v5 & v33 != v9 & v33 != v12 & v33 != v17 & v33 != v19 & v33 != v25 & v33 != v26 & v33 != v27 & v33 != v28 & v33 != v29 & v33 != v30 & v33 != v31 & v33 != v32 & v34 != v2 & v34 != v6 & v34 != v10 & v34 != v13 & v34 != v18 & v34 != v20 & v34 != v26 & v34 != v27 & v34 != v28 & v34 != v29 & v34 != v30 & v34 != v31 & v34 != v32 & v34 != v33 & v35 != v0 & v35 != v5 & v35 != v7 & v35 != v11 & v35 != v14 & v35 != v17 & v35 != v21 & v35 != v23 & v35 != v28 & v35 != v29 & v36 != v1 & v36 != v6 & v36 != v8 & v36 != v12 & v36 != v15 & v36 != v18 & v36 != v22 & v36 != v24 & v36 != v28 & v36 != v29 & v36 != v30 & v36 != v35 & v37 != v2 & v37 != v9 & v37 != v13 & v37 != v16 & v37 != v19 & v37 != v21 & v37 != v23 & v37 != v25 & v37 != v29 & v37 != v30 & v37 != v31 & v37 != v35 & v37 != v36 & v38 != v3 & v38 != v10 & v38 != v14 & v38 != v17 & v38 != v20 & v38 != v22 & v38 != v24 & v38 != v26 & v38 != v30 & v38 != v31 & v38 != v32 & v38 != v35 & v38 != v36 & v38 != v37 & v39 != v4 & v39 != v7 & v39 != v11 & v39 != v15 & v39 != v18 & v39 != v23 & v39 != v25 & v39 != v27 & v39 != v31 & v39 != v32 & v39 != v33 & v39 != v35 & v39 != v36 & v39 != v37 & v39 != v38 & v40 != v0 & v40 != v5 & v40 != v8 & v40 != v12 & v40 != v16 & v40 != v19 & v40 != v24 & v40 != v26 & v40 != v32 & v40 != v33 & v40 != v34 & v40 != v35 & v40 != v36 & v40 != v37 & v40 != v38 & v40 != v39 & v41 != v1 & v41 != v6 & v41 != v9 & v41 != v13 & v41 != v17 & v41 != v20 & v41 != v25 & v41 != v27 & v41 != v33 & v41 != v34 & v41 != v35 & v41 != v36 & v41 != v37 & v41 != v38 & v41 != v39 & v41 != v40 & v42 != v0 & v42 != v6 & v42 != v7 & v42 != v12 & v42 != v14 & v42 != v18 & v42 != v21 & v42 != v24 & v42 != v28 & v42 != v30 & v42 != v35 & v42 != v36 & v43 != v1 & v43 != v8 & v43 != v13 & v43 != v15 & v43 != v19 & v43 != v22 & v43 != v25 & v43 != v29 & v43 != v31 & v43 != v35 & v43 != v36 & v43 != v37 & v43 != v42 & v44 != v2 & v44 != v9 & v44 != v16 & v44 != v20 & v44 != v23 & v44 != v26 & v44 != v28 & v44 != v30 & v44 != v32 & v44 != v36 & v44 != v37 & v44 != v38 & v44 != v42 & v44 != v43 & v45 != v3 & v45 != v10 & v45 != v17 & v45 != v21 & v45 != v24 & v45 != v27 & v45 != v29 & v45 != v31 & v45 != v33 & v45 != v37 & v45 != v38 & v45 != v39 & v45 != v42 & v45 != v43 & v45 != v44 & v46 != v4 & v46 != v11 & v46 != v14 & v46 != v18 & v46 != v22 & v46 != v25 & v46 != v30 & v46 != v32 & v46 != v34 & v46 != v38 & v46 != v39 & v46 != v40 & v46 != v42 & v46 != v43 & v46 != v44 & v46 != v45 & v47 != v5 & v47 != v7 & v47 != v12 & v47 != v15 & v47 != v19 & v47 != v23 & v47 != v26 & v47 != v31 & v47 != v33 & v47 != v39 & v47 != v40 & v47 != v41 & v47 != v42 & v47 != v43 & v47 != v44 & v47 != v45 & v47 != v46 & v48 != v0 & v48 != v6 & v48 != v8 & v48 != v13 & v48 != v16 & v48 != v20 & v48 != v24 & v48 != v27 & v48 != v32 & v48 != v34 & v48 != v40 & v48 != v41 & v48 != v42 & v48 != v43 & v48 != v44 & v48 != v45 & v48 != v46 & v48 != v47 in Eq expect 7
# random-graph-50
:mincard v4 != v0 & v5 != v1 & v5 != v3 & v6 != v1 & v6 != v2 & v6 != v3 & v7 != v0 & v7 != v2 & v7 != v4 & v7 != v5 & v8 != v0 & v8 != v1 & v8 != v4 & v9 != v0 & v9 != v5 & v9 != v6 & v9 != v7 & v9 != v8 & v10 != v0 & v10 != v1 & v10 != v3 & v10 != v5 & v10 != v6 & v10 != v9 & v11 != v2 & v11 != v4 & v11 != v7 & v11 != v9 & v12 != v0 & v12 != v1 & v12 != v2 & v12 != v4 & v12 != v8 & v12 != v9 & v13 != v0 & v13 != v4 & v13 != v6 & v13 != v7 & v13 != v10 & v14 != v0 & v14 != v1 & v14 != v2 & v14 != v3 & v14 != v4 & v14 != v7 & v14 != v8 & v14 != v12 & v15 != v3 & v15 != v5 & v15 != v8 & v15 != v13 & v16 != v0 & v16 != v2 & v16 != v11 & v16 != v13 & v16 != v14 & v17 != v3 & v17 != v4 & v17 != v5 & v17 != v8 & v17 != v14 & v17 != v16 & v18 != v3 & v18 != v7 & v18 != v9 & v18 != v15 & v19 != v1 & v19 != v9 & v19 != v16 & v20 != v6 & v20 != v7 & v20 != v10 & v20 != v13 & v20 != v15 & v20 != v16 & v20 != v17 & v20 != v18 & v20 != v19 & v21 != v0 & v21 != v1 & v21 != v3 & v21 != v6 & v21 != v8 & v21 != v10 & v21 != v12 & v21 != v14 & v21 != v15 & v21 != v17 & v21 != v19 & v22 != v5 & v22 != v6 & v22 != v12 & v22 != v14 & v22 != v15 & v22 != v18 & v22 != v21 & v23 != v1 & v23 != v2 & v23 != v4 & v23 != v8 & v23 != v12 & v23 != v15 & v23 != v17 & v23 != v20 & v24 != v0 & v24 != v2 & v24 != v5 & v24 != v6 & v24 != v7 & v24 != v9 & v24 != v15 & v24 != v17 & v24 != v19 & v24 != v20 & v24 != v23 & v25 != v2 & v25 != v3 & v25 != v8 & v25 != v16 & v25 != v17 & v25 != v19 & v25 != v20 & v25 != v22 & v26 != v1 & v26 != v4 & v26 != v8 & v26 != v9 & v26 != v12 & v26 != v13 & v26 != v17 & v26 != v22 & v26 != v24 & v27 != v2 & v27 != v3 & v27 != v5 & v27 != v8 & v27 != v10 & v27 != v11 & v27 != v12 & v27 != v13 & v27 != v14 & v27 != v18 & v27 != v20 & v27 != v24 & v27 != v25 & v28 != v0 & v28 != v6 & v28 != v8 & v28 != v11 & v28 != v12 & v28 != v13 & v28 != v15 & v28 != v18 & v28 != v20 & v28 != v21 & v28 != v23 & v28 != v26 & v29 != v0 & v29 != v2 & v29 != v3 & v29 != v6 & v29 != v7 & v29 != v11 & v29 != v13 & v29 != v14 & v29 != v15 & v29 != v17 & v29 != v18 & v29 != v19 & v30 != v0 & v30 != v1 & v30 != v2 & v30 != v3 & v30 != v4 & v30 != v8 & v30 != v14 & v30 != v15 & v30 != v16 & v30 != v17 & v30 != v18 & v30 != v20 & v30 != v21 & v30 != v22 & v30 != v23 & v30 != v24 & v30 != v25 & v30 != v27 & v30 != v29 & v31 != v5 & v31 != v7 & v31 != v10 & v31 != v11 & v31 != v12 & v31 != v13 & v31 != v14 & v31 != v17 & v31 != v18 & v31 != v20 & v31 != v23 & v31 != v24 & v31 != v30 & v32 != v0 & v32 != v3 & v32 != v7 & v32 != v8 & v32 != v9 & v32 != v13 & v32 != v14 & v32 != v15 & v32 != v16 & v32 != v17 & v32 != v18 & v32 != v20 & v32 != v21 & v32 != v22 & v32 != v24 & v32 != v28 & v32 != v29 & v32 != v30 & v33 != v3 & v33 != v4 & v33 != v8 & v33 != v12 & v33 != v15 & v33 != v16 & v33 != v17 & v33 != v18 & v33 != v21 & v33 != v22 & v33 != v23 & v33 != v24 & v33 != v25 & v33 != v28 & v33 != v29 & v33 != v31 & v33 != v32 & v34 != v0 & v34 != v1 & v34 != v2 & v34 != v4 & v34 != v17 & v34 != v19 & v34 != v20 & v34 != v21 & v34 != v22 & v34 != v23 & v34 != v25 & v34 != v26 & v34 != v29 & v34 != v30 & v34 != v31 & v34 != v32 & v35 != v2 & v35 != v4 & v35 != v5 & v35 != v6 & v35 != v10 & v35 != v12 & v35 != v17 & v35 != v18 & v35 != v28 & v35 != v31 & v35 != v33 & v36 != v2 & v36 != v3 & v36 != v4 & v36 != v5 & v36 != v7 & v36 != v9 & v36 != v10 & v36 != v11 & v36 != v17 & v36 != v20 & v36 != v21 & v36 != v22 & v36 != v25 & v36 != v27 & v36 != v32 & v36 != v33 & v37 != v0 & v37 != v1 & v37 != v2 & v37 != v3 & v37 != v4 & v37 != v5 & v37 != v8 & v37 != v16 & v37 != v20 & v37 != v21 & v37 != v22 & v37 != v23 & v37 != v27 & v37 != v29 & v37 != v31 & v38 != v3 & v38 != v6 & v38 != v9 & v38 != v10 & v38 != v11 & v38 != v12 & v38 != v17 & v38 != v18 & v38 != v22 & v38 != v24 & v38 != v25 & v38 != v26 & v38 != v29 & v38 != v32 & v38 != v33 & v39 != v4 & v39 != v5 & v39 != v8 & v39 != v9 & v39 != v10 & v39 != v13 & v39 != v14 & v39 != v19 & v39 != v23 & v39 != v27 & v39 != v31 & v39 != v32 & v39 != v33 & v39 != v34 & v39 != v35 & v39 != v37 & v40 != v8 & v40 != v9 & v40 != v10 & v40 != v11 & v40 != v12 & v40 != v16 & v40 != v19 & v40 != v20 & v40 != v22 & v40 != v27 & v40 != v30 & v40 != v31 & v40 != v33 & v40 != v36 & v40 != v37 & v41 != v2 & v41 != v3 & v41 != v6 & v41 != v8 & v41 != v10 & v41 != v11 & v41 != v12 & v41 != v16 & v41 != v18 & v41 != v19 & v41 != v21 & v41 != v23 & v41 != v24 & v41 != v25 & v41 != v27 & v41 != v29 & v41 != v30 & v41 != v34 & v41 != v35 & v41 != v39 & v41 != v40 & v42 != v6 & v42 != v7 & v42 != v13 & v42 != v17 & v42 != v22 & v42 != v24 & v42 != v26 & v42 != v28 & v42 != v29 & v42 != v31 & v42 != v32 & v42 != v35 & v42 != v36 & v42 != v40 & v42 != v41 & v43 != v2 & v43 != v3 & v43 != v5 & v43 != v7 & v43 != v9 & v43 != v13 & v43 != v14 & v43 != v16 & v43 != v17 & v43 != v21 & v43 != v23 & v43 != v26 & v43 != v29 & v43 != v35 & v43 != v37 & v43 != v38 & v43 != v39 & v43 != v40 & v43 != v41 & v44 != v2 & v44 != v8 & v44 != v9 & v44 != v11 & v44 != v15 & v44 != v17 & v44 != v20 & v44 != v21 & v44 != v24 & v44 != v26 & v44 != v27 & v44 != v28 & v44 != v29 & v44 != v31 & v44 != v32 & v44 != v35 & v44 != v38 & v44 != v40 & v44 != v41 & v45 != v1 & v45 != v2 & v45 != v3 & v45 != v6 & v45 != v7 & v45 != v11 & v45 != v13 & v45 != v17 & v45 != v19 & v45 != v20 & v45 != v22 & v45 != v23 & v45 != v28 & v45 != v31 & v45 != v33 & v45 != v34 & v45 != v35 & v45 != v40 & v45 != v41 & v45 != v42 & v45 != v44 & v46 != v0 & v46 != v1 & v46 != v2 & v46 != v6 & v46 != v7 & v46 != v13 & v46 != v14 & v46 != v23 & v46 != v24 & v46 != v25 & v46 != v26 & v46 != v28 & v46 != v32 & v46 != v34 & v46 != v35 & v46 != v39 & v46 != v41 & v46 != v44 & v47 != v0 & v47 != v1 & v47 != v2 & v47 != v6 & v47 != v7 & v47 != v8 & v47 != v13 & v47 != v15 & v47 != v16 & v47 != v18 & v47 != v19 & v47 != v24 & v47 != v26 & v47 != v28 & v47 != v32 & v47 != v36 & v47 != v39 & v47 != v42 & v47 != v45 & v47 != v46 & v48 != v6 & v48 != v8 & v48 != v12 & v48 != v13 & v48 != v16 & v48 != v18 & v48 != v19 & v48 != v20 & v48 != v24 & v48 != v26 & v48 != v28 & v48 != v29 & v48 != v30 & v48 != v32 & v48 != v34 & v48 != v40 & v48 != v41 & v48 != v43 & v48 != v47 & v49 != v3 & v49 != v5 & v49 != v11 & v49 != v17 & v49 != v19 & v49 != v23 & v49 != v26 & v49 != v27 & v49 != v30 & v49 != v33 & v49 != v35 & v49 != v36 & v49 != v37 & v49 != v43 & v49 != v45 in Eq expect 8
