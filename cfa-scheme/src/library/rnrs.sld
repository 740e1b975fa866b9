;;; The libraries of R6RS, as far as they share names with R7RS or add to lists, sorting and hash tables.
;;; `scheme.sld` says how these are written.

(define-library (rnrs)
  (partial)
  (re-export (rnrs base) (rnrs arithmetic bitwise) (rnrs arithmetic fixnums) (rnrs arithmetic flonums) (rnrs bytevectors)
    (rnrs conditions) (rnrs control) (rnrs exceptions) (rnrs files) (rnrs hashtables) (rnrs io ports) (rnrs io simple) (rnrs lists)
    (rnrs programs) (rnrs records syntactic) (rnrs sorting) (rnrs unicode)))

(define-library (rnrs base)
  (partial)
  (re-export (scheme complex) (scheme cxr) (scheme inexact)
    (only (procedures rnrs) assertion-violation div-and-mod div0-and-mod0 integer-valued? rational-valued? real-valued?))
  (export _ ... => else and assert begin case cond define define-syntax if lambda let let* let*-values let-syntax let-values
    letrec letrec* letrec-syntax or quasiquote quote set! syntax-rules unquote unquote-splicing
    eq? equal? eqv? not boolean? boolean=?
    * + - / < <= = > >= abs ceiling complex? denominator div div0 even? exact exact-integer-sqrt exact? expt floor gcd inexact
    inexact? integer? lcm max min mod mod0 negative? number->string number? numerator odd? positive? rational? rationalize
    real? round string->number truncate zero?
    append caar cadr car cdar cddr cdr cons length list list-ref list-tail list? null? pair? reverse
    string->symbol symbol->string symbol=? symbol? char->integer char<=? char<? char=? char>=? char>? char? integer->char
    list->string make-string string string->list string-append string-copy string-length string-ref string<=? string<?
    string=? string>=? string>? string? substring
    list->vector make-vector vector vector->list vector-fill! vector-length vector-ref vector-set! vector?
    apply call-with-current-continuation call-with-values call/cc dynamic-wind error for-each map procedure? string-for-each
    values vector-for-each vector-map))

(define-library (rnrs lists)
  (re-export (only (procedures srfi-1) find partition) (only (procedures rnrs) assp remq)
    (rename (only (procedures srfi-1) any every remove) (any exists) (every for-all) (remove remp))
    (rename (only (procedures rnrs) remq) (remq remove) (remq remv)))
  (export assoc assq assv cons* filter fold-left fold-right member memp memq memv))

(define-library (rnrs sorting) (re-export (only (procedures rnrs) list-sort vector-sort vector-sort!)))

(define-library (rnrs hashtables)
  (import (procedures srfi-69) (procedures rnrs))
  (export equal-hash hashtable-clear! hashtable-entries hashtable-hash-function hashtable-keys hashtable-mutable?
    make-eq-hashtable make-eqv-hashtable make-hashtable string-ci-hash string-hash symbol-hash
    (rename (hash-table? hashtable?) (hash-table-size hashtable-size) (hash-table-ref/default hashtable-ref)
      (hash-table-set! hashtable-set!) (hash-table-delete! hashtable-delete!) (hash-table-exists? hashtable-contains?)
      (hash-table-update!/default hashtable-update!) (hash-table-copy hashtable-copy)
      (hash-table-equivalence-function hashtable-equivalence-function))))

(define-library (rnrs control) (export case-lambda do unless when))
(define-library (rnrs eval) (export environment eval))
(define-library (rnrs exceptions) (export => else guard raise raise-continuable with-exception-handler))
(define-library (rnrs files) (export delete-file file-exists?))
(define-library (rnrs mutable-pairs) (export set-car! set-cdr!))
(define-library (rnrs mutable-strings) (export string-fill! string-set!))
(define-library (rnrs programs) (export command-line exit))
(define-library (rnrs records syntactic) (partial) (export define-record-type))

(define-library (rnrs r5rs)
  (export delay exact->inexact force inexact->exact modulo null-environment quotient remainder scheme-report-environment))

(define-library (rnrs unicode)
  (partial)
  (re-export (except (scheme char) digit-value) (only (procedures rnrs) char-title-case? char-titlecase string-titlecase)))

(define-library (rnrs io simple)
  (partial)
  (export call-with-input-file call-with-output-file close-input-port close-output-port current-error-port current-input-port
    current-output-port display eof-object eof-object? input-port? newline open-input-file open-output-file output-port?
    peek-char read read-char with-input-from-file with-output-to-file write write-char))

(define-library (rnrs io ports)
  (partial)
  (export binary-port? call-with-port close-port current-error-port current-input-port current-output-port eof-object
    eof-object? flush-output-port input-port? output-port? port? textual-port?))

(define-library (rnrs bytevectors)
  (partial)
  (export bytevector-copy bytevector-copy! bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? make-bytevector
    string->utf8 utf8->string))

(define-library (rnrs arithmetic bitwise)
  (partial)
  (export bitwise-and bitwise-arithmetic-shift bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right bitwise-ior
    bitwise-not bitwise-xor))

(define-library (rnrs arithmetic fixnums)
  (partial)
  (re-export (only (procedures rnrs) fixnum?))
  (export fx* fx+ fx- fx<=? fx<? fx=? fx>=? fx>?))

(define-library (rnrs arithmetic flonums)
  (partial)
  (re-export (only (procedures rnrs) flonum?))
  (export fl* fl+ fl- fl/ fl<=? fl<? fl=? fl>=? fl>? flabs flatan flcos flexp fllog flsin flsqrt fltan))

(define-library (rnrs conditions) (partial) (export error?))
(define-library (rnrs enums) (partial))
(define-library (rnrs records inspection) (partial))
(define-library (rnrs records procedural) (partial))
(define-library (rnrs syntax-case) (partial))
