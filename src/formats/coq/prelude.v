From Coq Require Import Classical ClassicalEpsilon List FinFun PeanoNat Bool.
Import ListNotations.
Set Default Proof Using "All".

(* What `card(A) >= n` says. *)
Definition at_least (A : Type) (n : nat) : Prop := exists l : list A, length l = n /\ NoDup l.

Definition ite {A : Type} (C : Prop) (a b : A) : A := if excluded_middle_informative C then a else b.

Module Rules.
  Lemma ite_then {A} {C : Prop} {a b : A} : C -> ite C a b = a.
  Proof. unfold ite; destruct (excluded_middle_informative C); tauto. Qed.

  Lemma ite_else {A} {C : Prop} {a b : A} : ~ C -> ite C a b = b.
  Proof. unfold ite; destruct (excluded_middle_informative C); tauto. Qed.

  Lemma flip {A} {a b : A} : a = b <-> b = a.
  Proof. split; congruence. Qed.

  Lemma fewer {A} m n : Nat.leb m n = true -> at_least A n -> at_least A m.
  Proof.
    intro H; apply Nat.leb_le in H; induction H; trivial.
    intros [[|a l] [L D]]; [discriminate|]. apply IHle; exists l; inversion D; auto.
  Qed.

  Lemma cover {A} (l : list A) : (forall x, In x l) -> ~ at_least A (S (length l)).
  Proof.
    intros H [k [L D]]; apply (Nat.nle_succ_diag_l (length l)); rewrite <- L.
    apply NoDup_incl_length; [exact D | intros x _; apply H].
  Qed.

  Lemma one_more {A} n : at_least (option A) (S n) <-> at_least A n.
  Proof.
    split; intros [l [L D]].
    - assert (K : exists k, NoDup k /\ (forall x : A, In x k -> In (Some x) l)
        /\ length l <= S (length k) /\ (~ In None l -> length l <= length k)).
      { clear L; induction D as [|[a|] l N D [k [Dk [Ik [Lk Nk]]]]].
        - exists []; simpl; repeat split; auto; constructor.
        - exists (a :: k); simpl; repeat split; [constructor; auto | intros x [->|X] | |]; auto using le_n_S.
          intro H; apply le_n_S; tauto.
        - exists k; simpl; repeat split; auto using le_n_S; tauto. }
      destruct K as [k [Dk [_ [Lk _]]]]; apply (fewer n (length k)); [|exists k; auto].
      apply Nat.leb_le, le_S_n; congruence.
    - exists (None :: map Some l); split; [simpl; rewrite map_length; congruence|].
      constructor; [rewrite in_map_iff; intros [x [E _]]; discriminate|].
      apply Injective_map_NoDup; [intros x y; congruence | exact D].
  Qed.

  Lemma at_least_one {A} (a : A) : at_least A 1.
  Proof. exists [a]; repeat constructor; tauto. Qed.

  (* In a finite transitive relation, a set has a maximal member above each of its members. *)
  Lemma maximal {A} (R : A -> A -> Prop) (P : A -> Prop) : Finite A -> (forall x y z, R x y /\ R y z -> R x z) ->
    forall x, P x -> exists m, (x = m \/ R x m) /\ P m /\ forall z, R m z /\ P z -> R z m.
  Proof.
    intros [l F] T x Px.
    assert (K : exists m, (x = m \/ R x m) /\ P m /\ forall z, In z l -> R m z -> P z -> R z m).
    { clear F; induction l as [|a l [m [U [Pm M]]]]; [exists x; simpl; tauto|].
      destruct (classic (R m a /\ P a)) as [[Ra Pa]|N].
      - exists a; split; [destruct U; subst; eauto|]; split; trivial.
        intros z [->|Z] Rz Pz; trivial. apply (T z m a); split; trivial. apply M; eauto.
      - exists m; repeat split; trivial. intros z [->|Z]; [tauto | auto]. }
    destruct K as [m [U [Pm M]]]; exists m; repeat split; trivial. intros z [Rz Pz]; auto.
  Qed.

  Lemma one_to_one_iff_onto {A} (f : A -> A) : Finite A ->
    (forall x y, f x = f y -> x = y) <-> (forall y, exists x, f x = y).
  Proof. intro F; apply (Endo_Injective_Surjective F); intros x y; apply classic. Qed.

  (* A formula about a finite structure, with a program that computes its truth value. *)
  Record test (P : Prop) := { value : bool; meets : value = true <-> P }.
  Arguments value {P}.
  Arguments meets {P}.

  Record listed (A : Type) := {
    all : list A;
    index : A -> nat;
    found : forall x, nth_error all (index x) = Some x;
    in_order : map index all = seq 0 (length all) }.
  Arguments all {A}.
  Arguments index {A}.

  Lemma is_listed {A} (L : listed A) x : In x (all L).
  Proof. eapply nth_error_In, found. Qed.

  Lemma passes {P} (t : test P) : value t = true -> P.
  Proof. apply meets. Qed.

  Local Obligation Tactic := intros;
    repeat match goal with t : test _ |- _ => destruct t as [[|] ?] end; simpl; try intuition congruence.
  Program Definition t_true : test True := {| value := true |}.
  Program Definition t_false : test False := {| value := false |}.
  Program Definition t_bool b : test (b = true) := {| value := b |}.
  Program Definition t_not {P} (p : test P) : test (~ P) := {| value := negb (value p) |}.
  Program Definition t_and {P Q} (p : test P) (q : test Q) : test (P /\ Q) := {| value := value p && value q |}.
  Program Definition t_or {P Q} (p : test P) (q : test Q) : test (P \/ Q) := {| value := value p || value q |}.
  Program Definition t_implies {P Q} (p : test P) (q : test Q) : test (P -> Q) := {| value := implb (value p) (value q) |}.
  Program Definition t_iff {P Q} (p : test P) (q : test Q) : test (P <-> Q) := {| value := eqb (value p) (value q) |}.

  Lemma equal_meets {A} (L : listed A) x y : Nat.eqb (index L x) (index L y) = true <-> x = y.
  Proof. rewrite Nat.eqb_eq; generalize (found A L x) (found A L y); split; congruence. Qed.
  Definition t_equal {A} (L : listed A) x y : test (x = y) := Build_test _ _ (equal_meets L x y).

  Lemma forall_meets {A} (L : listed A) {P : A -> Prop} (p : forall x, test (P x)) :
    forallb (fun x => value (p x)) (all L) = true <-> forall x, P x.
  Proof. rewrite forallb_forall; split; intros H x; [|intros _]; apply (meets (p x)), H; apply is_listed. Qed.
  Definition t_forall {A} (L : listed A) (P : A -> Prop) p : test (forall x, P x) := Build_test _ _ (@forall_meets A L P p).

  Lemma exists_meets {A} (L : listed A) {P : A -> Prop} (p : forall x, test (P x)) :
    existsb (fun x => value (p x)) (all L) = true <-> exists x, P x.
  Proof.
    rewrite existsb_exists; split; intros [x H]; exists x; [|split; [apply is_listed|]]; apply (meets (p x)), H.
  Qed.
  Definition t_exists {A} (L : listed A) (P : A -> Prop) p : test (exists x, P x) := Build_test _ _ (@exists_meets A L P p).

  Lemma size_meets {A} (L : listed A) n : Nat.leb n (length (all L)) = true <-> at_least A n.
  Proof.
    split.
    - intro H; apply (fewer _ _ H); exists (all L); split; trivial.
      apply (NoDup_map_inv (index L)); rewrite in_order; apply seq_NoDup.
    - intros [l [<- D]]; apply Nat.leb_le, NoDup_incl_length; [exact D | intros x _; apply is_listed].
  Qed.
  Definition t_size {A} (L : listed A) n : test (at_least A n) := Build_test _ _ (size_meets L n).
End Rules.
