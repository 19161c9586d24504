"""What course files get beside their output: refusals, advice, and the other commands."""
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
MODULES = HERE.parents[1] / "interp/lib/modules"
MIDDEN = sys.argv.pop(1)


class Course(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def midden(self, text, *command, code=0, encoding="utf-8"):
        (self.folder / "main.rkt").write_bytes(text.encode(encoding))
        done = subprocess.run([MIDDEN, *(command or ["run"]), "main.rkt"], cwd=self.folder, capture_output=True,
                              text=True, stdin=subprocess.DEVNULL, timeout=120)
        self.assertEqual(done.returncode, code, done.stderr)
        return done.stdout + done.stderr

    def refuses(self, *cases):
        for text, message in cases:
            with self.subTest(text):
                report = self.midden(text, code=1)
                self.assertRegex(report, message)
                self.assertRegex(report, r"^\S+\.rkt:\d+:\d+: ")
                self.assertNotRegex(report, "<prelude>|[ (]%[a-z]")

    def test_other_languages_and_formats(self):
        self.refuses(
            ("#lang typed/racket\n1", "lacks #lang typed/racket: run it in Racket"),
            ("#lang scheme\n1", "changed to #lang racket"),
            ("#lang plai/gc2/collector\n", "--gc"),
            ("#lang\n1", "expected a language's name"),
            ("1\n#lang racket", ":2:1: #lang may stand only once"),
            (';; DrRacket\n#reader(lib "htdp-beginner-reader.ss" "lang")((modname a))\n1', "teaching languages"),
            ('#reader(lib"read.ss""wxme")WXME0109 ## \n', "Save Definitions As Text"),
            ("#lang sicp\n(#%require sicp-pict)", "no pictures"))

    def test_what_racket_has_and_midden_lacks(self):
        self.refuses(*((f"#lang racket\n{text}", message) for text, message in (
            ("(define (f) (class object% (define x 1) ()))", ":2:13: .*do without class"),
            ("(define-syntax (m stx) 1)", "procedural macros"),
            ("#'x", "syntax objects"),
            ("'(1 #hash())", "inside other data"),
            ("(require racket/gui)", "lacks Racket's library racket/gui"),
            ("(require (only-in racket/list nothing))", "does not provide nothing"),
            ("(struct s (a) #:methods gen:custom-write [])", "option of struct.*#:methods"),
            ("(struct s nobody (a))", "parent called nobody"),
            ("(match 1 [(list-no-order 1) 2])", "kind of pattern.*list-no-order"),
            ("(for ([x 1] #:final x) x)", "part of for.*#:final"),
            ("(for (x 1) x)", "bad for:"),
            ('(regexp-match #px"a{2}" "aa")', "lacks a part of this pattern"),
            ("(let ([x]) x)", "bad let:"),
            ("(define (f x x) x)", "x is bound twice"),
            ("(define (f) (struct a (x)) (struct a (y)) 1)", "bound twice"))))

    def test_type_case_is_checked_before_it_runs(self):
        self.refuses(*((f"#lang plai\n(define-type T [a (x number?)] [b])\n{text}", f":3:.*{message}") for text, message in (
            ("(define (f t) (type-case T t [a (x) 1]))", "no case for the variant b"),
            ("(define (f t) (type-case T t [c () 1] [else 2]))", "not a variant of the type: c"),
            ("(define (f t) (type-case T t [a (x y) 1] [b () 2]))", "more or fewer fields"),
            ("(define (f t) (type-case T t [a 1]))", "bad type-case"),
            ("(define (f t) (type-case U t [a (x) 1]))", "has made no type U"),
            ("(type-case T 5 [a (x) 1] [else 2])", "expected a value from type T, got: 5"),
            ("(a 'x)", "a: contract violation"),
            ("(a-x (b))", "a-x: expected"))))

    def test_a_type_that_is_defined_again_is_another_type(self):
        self.refuses(
            ("#lang racket\n(struct p (x y z)) (define old p-z) (struct p (x)) (old (p 1))", "p-z: expected"),
            ("#lang racket\n(struct p (x)) (match (p 1) [(p a b c) c])", "more fields than"),
            ("#lang plai\n(define-type A [v (x any/c) (y any/c)]) (define-type B [v])\n(type-case A (v) [v (x y) y])",
             "expected a value from type A"))

    def test_advice_for_unbound_names(self):
        self.refuses(
            ("(dispaly 1)", r"did you mean display\?"),
            ("(define (f total) (+ totla 1))\n(f 1)", r"did you mean total\?"),
            ("(add1 1)", "add1 is in #lang racket"),
            ("(import (scheme base))\n(fold + 0 '())", r"fold is in \(import \(srfi 1\)\)"),
            ("(import (scheme base))\n(display 1)", r"\(import \(scheme write\)\)"),
            ("(import (scheme base))\n(cons-stream 1 2)", "#lang sicp"),
            ("#lang racket\n(test 1 1)", "test is in #lang plai"),
            ("#lang racket\n(check-equal? 1 1)", r"\(require rackunit\)"),
            ("#lang racket\n(set-car! '(1) 2)", "set-mcar!"),
            ("#lang sicp\n(printf 1)", r"\(#%require racket\)"),
            ("#lang racket\n(with-handlers ([number? void]) (thread 1))", "part that Midden lacks"))
        self.assertEqual(self.midden("(guard (e (#t (display (error-object-message e)))) lenght)"),
                         "unbound variable: lenght")

    def test_own_names_win(self):
        for definition in ("(define (cons-stream a b) (list a b))", "(define cons-stream list)"):
            with self.subTest(definition):
                text = f"(define (f) (cons-stream 1 2))\n{definition}\n(write (f)) (write (list 1 2))"
                first, second = re.findall(r"[(#].*?[)>]", self.midden(text))
                self.assertEqual(first, second)
        (self.folder / "srfi").mkdir()
        (self.folder / "srfi/1.sld").write_text("(define-library (srfi 1) (import (scheme base)) (export first)"
                                                "(begin (define first 'own)))")
        self.assertEqual(self.midden("(import (srfi 1)) (display first)"), "own")

    def test_files_that_load_and_require_others(self):
        (self.folder / "lib").mkdir()
        (self.folder / "lib/outer.scm").write_text('(load "inner") (write 1e-5)')
        (self.folder / "lib/inner.scm").write_text("#lang sicp\n(define (next n) (inc n))\n1e-5")
        self.assertEqual(self.midden('(write 1e-5) (load "lib/outer.scm") (write (next 1))'), "0.000011e-5\n0.000012")
        (self.folder / "loop.rkt").write_text('#lang racket\n(require "other.rkt")')
        (self.folder / "other.rkt").write_text('#lang racket\n(require "loop.rkt")')
        (self.folder / "secret.rkt").write_text("#lang racket\n(define hidden 1)")
        self.refuses(('#lang racket\n(require "loop.rkt")', "requires itself"),
                     ('#lang racket\n(require "none.rkt")', "cannot read none.rkt"),
                     ('#lang racket\n(require "secret.rkt") hidden', "unbound variable: hidden"))

    def test_files_as_editors_save_them(self):
        for text, encoding in (("\ufeff#lang racket \r\n'λ\r\n", "utf-8"), ("#lang\tracket;c\r'λ", "utf-16"),
                               ("#!/usr/bin/env racket\n#;(x)\n#lang racket\n'λ", "utf-8"), ("#!racket/base 'λ", "utf-8")):
            self.assertEqual(self.midden(text, encoding=encoding), "'λ\n")

    def test_a_language_holds_in_the_repl(self):
        done = subprocess.run([MIDDEN, "repl"], input="#lang racket\n(first '(a))\n", capture_output=True, text=True)
        self.assertEqual((done.stdout, done.stderr), ("'a\n", ""))

    def test_explain_and_compare(self):
        drawn = self.midden("#lang sicp\n(define s (cons-stream 1 (cons-stream 2 nil)))\n(force (cdr s))", "explain")
        self.assertRegex(drawn, r"(#\d) +promise, frame global\n +\(cons-stream 2 nil\)\n +#\d +stream pair: car = 1, cdr = \1\n")
        self.assertRegex(drawn, r"forced promise: value = #\d")
        drawn = self.midden("#lang plai\n(define-type T [a (x T?)] [b])\n(define t (a (b)))\n(test t t)", "explain")
        self.assertIn("  global  t = #2\n  #1      b\n  #2      a: x = #1\n  store:", drawn)
        self.assertNotIn("library", drawn)
        self.assertIn("=> 9", self.midden("#lang sicp\n(define (f x) (* x x))\n(f 3)", "explain", "--substitute"))
        mutator = '#lang plai/mutator\n(allocator-setup "c.rkt" 20)\n(test/value=? (cons 1 2) \'(1 . 2))'
        self.assertRegex(self.midden(mutator, "explain"), "(?s)at most 20 objects.*printed good")
        self.assertIn("semi-space", self.midden(mutator, "compare", "--runs=1"))

    def test_every_definition_compiles(self):
        sources = {path: path.read_text() for path in MODULES.rglob("*.scm")}
        openings = {"mit": "", "srfi": "(import (srfi {}))", "rackunit": "#lang racket\n(require rackunit)",
                    "trace": "#lang racket\n(require racket/trace)", "mlist": "#lang racket\n(require racket/mpair)",
                    "mutator": "#lang plai/mutator\n"}
        for path, text in sources.items():
            kind, _, number = path.relative_to(MODULES).parts[0].removesuffix(".scm").partition("-")
            names = " ".join(re.findall(r"^\(define \(?([^%\s()][^\s()]*)", text, re.M))
            with self.subTest(path):
                self.midden(f"{openings.get(kind, f'#lang {kind} ').format(number)}\n(define all (list {names}))")


if __name__ == "__main__":
    unittest.main()
