; An involution without a fixed point.
(set-logic UF)
(declare-sort S 0)
(declare-fun f (S) S)
(assert (forall ((x S)) (! (and (= (f (f x)) x) (not (= (f x) x))) :pattern ((f x)))))
(check-sat)
(get-model)
(assert (exists ((x S)) (= (f (f (f x))) x)))
(check-sat)
