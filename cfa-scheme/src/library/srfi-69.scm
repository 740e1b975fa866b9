;;; SRFI 69, hash tables. `library.scm` says how these are written. All keys of one table are in one
;;; field, and so are all values.

(record hash-table key value equivalence hasher)

;; A field of a new table needs a value, so that under `+flow` the table is made.
(helper (table-with same hash) (make hash-table nothing nothing same hash))
;; Any access may compare keys, and hash them with or without a bound.
(helper (probe table new)
  (maybe (let ((k (either new (get key table))))
           (either (call (get equivalence table) k k) (call (get hasher table) k) (call (get hasher table) k number)))))
(helper (enter table k x) (begin (probe table k) (put key table k) (put value table x)))
(helper (default-procedure) (lambda equal? (xs ...) (either boolean number)))

(returns boolean (x) hash-table?)
(returns number (table) hash-table-size)
(returns number (x [number]) hash hash-by-identity)
(returns number (string [number]) string-hash string-ci-hash)
(define (make-hash-table) (table-with nothing nothing))
(define (make-hash-table same) (table-with same nothing))
(define (make-hash-table same hash options ...) (table-with same hash))
(define (alist->hash-table list options ...)
  (let ((table (table-with (maybe (only procedure options)) (maybe (only procedure options)))))
    (maybe (let ((entry (elements list))) (enter table (car entry) (cdr entry))))
    table))
(define (hash-table-equivalence-function table) (either (get equivalence table) (default-procedure)))
(define (hash-table-hash-function table) (either (get hasher table) (default-procedure)))

(define (hash-table-ref table k) (begin (probe table k) (get value table)))
(define (hash-table-ref table k fail) (either (hash-table-ref table k) (call fail)))
(define (hash-table-ref table k fail succeed) (either (call succeed (hash-table-ref table k)) (call fail)))
(define (hash-table-ref/default table k default) (either (hash-table-ref table k) default))
(define (hash-table-exists? table k) (begin (probe table k) boolean))
(define (hash-table-delete! table k) (do-maybe (probe table k)))
(define (hash-table-set! table k x) (do-maybe (enter table k x)))
(define (hash-table-update! table k f) (hash-table-set! table k (call f (get value table))))
(define (hash-table-update! table k f fail) (hash-table-set! table k (call f (hash-table-ref table k fail))))
(define (hash-table-update!/default table k f default)
  (hash-table-set! table k (call f (hash-table-ref/default table k default))))

(define (hash-table-keys table) (list-of (get key table)))
(define (hash-table-values table) (list-of (get value table)))
(define (hash-table->alist table) (list-of (cons (get key table) (get value table))))
(define (hash-table-walk table f) (do-maybe (call f (get key table) (get value table))))
(define (hash-table-fold table f first)
  (let ((sum (cell first))) (maybe (store sum (call f (get key table) (get value table) (load sum)))) (load sum)))
(define (hash-table-copy table options ...)
  (let ((copy (table-with (get equivalence table) (get hasher table)))) (hash-table-merge! copy table)))
(define (hash-table-merge! table other:table) (begin (maybe (enter table (get key other) (get value other))) table))
