;;; SRFI 95, sorting lists and vectors. `library.scm` says how these are written.

(helper (members sequence) (either (elements sequence) (get item sequence)))
(helper (ordered less x) (maybe (let ((y x)) (call less y y))))
(helper (sorted sequence) (either (part-of sequence) (make vector (get item sequence))))
;; Sorting a list in place may move its items as well as its pairs.
(helper (shuffled sequence) (begin (maybe (put car (tails sequence) (elements sequence))) (relinked sequence)))

(define (sorted? sequence less) (begin (ordered less (members sequence)) boolean))
(define (sorted? sequence less key) (begin (ordered less (call key (members sequence))) boolean))
(define (sort sequence less) (begin (sorted? sequence less) (sorted sequence)))
(define (sort sequence less key) (begin (sorted? sequence less key) (sorted sequence)))
(define (sort! sequence less) (begin (sorted? sequence less) (shuffled sequence)))
(define (sort! sequence less key) (begin (sorted? sequence less key) (shuffled sequence)))
(define (merge one other less) (sort (either one other) less))
(define (merge one other less key) (sort (either one other) less key))
(define (merge! one other less) (sort! (either one other) less))
(define (merge! one other less key) (sort! (either one other) less key))
