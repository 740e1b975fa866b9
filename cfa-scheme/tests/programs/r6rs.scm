;; The same for what R6RS adds.
(import (rnrs))

((assert (lambda () 1)))
((exists (lambda (x) (lambda () x)) '(1)))
((car (remove 1 (list 1 (lambda () 1)))))
((car (remp number? (list (lambda () 1)))))
((cdr (assp (lambda (f) (f)) (list (cons (lambda () #t) (lambda () 2))))))
((fold-left (lambda (sum f) f) 1 (list (lambda () 1))))
((car (list-sort (lambda (f g) (< (f) (g))) (list (lambda () 2) (lambda () 1)))))
((vector-ref (vector-sort (lambda (f g) #f) (vector (lambda () 1) 2)) 0))

(define table (make-hashtable (lambda (key) 0) (lambda (a b) (eq? a b))))
(hashtable-set! table 1 (lambda () 1))
(hashtable-update! table 1 (lambda (f) (f) (lambda () 2)) #f)
((hashtable-ref table 1 #f))
(let-values (((keys values) (hashtable-entries table))) ((vector-ref values 0)))

(define-record-type job (fields name (mutable action)))
(define todo (make-job 'a (lambda () 1)))
(job-action-set! todo (lambda () 2))
((job-action todo))
