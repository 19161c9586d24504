"""midden explain --substitute."""
import random
import unittest

from harness import Case


def expression(choose, depth):
    """A pure expression with a number as its value. Its few names clash at every turn."""
    def part():
        return expression(choose, depth - 1)

    name = choose(["x", "y", "x1"])
    if depth == 0:
        return choose([name, name, "0", "1", "7"])
    return choose([
        lambda: f"{{{choose('+-*')} {part()} {part()}}}",
        lambda: f"{{if0 {part()} {part()} {part()}}}",
        lambda: f"{{with {{{name} {part()}}} {part()}}}",
        lambda: f"{{{{fun {{x y}} {part()}}} {part()} {part()}}}",
        lambda: f"{{with {{f {{fun {{{name}}} {part()}}}}} {{with {{{choose('xy')} 3}} {{f {part()}}}}}}}",
        lambda: f"{{rec {{g {{fun {{n}} {{if0 n {part()} {{g {{- n 1}}}}}}}}}} {{with {{{name} 2}} {{g 1}}}}}}",
    ])()


class Substitute(Case):
    def lines(self, text, *arguments, **settings):
        done = self.midden("explain", "--substitute", *arguments, "-", stdin=text, **settings)
        return [line.split("    ;")[0] for line in done.stdout.splitlines()], done

    def test_by_value_and_by_name(self):
        text = "{with {x {+ 1 2}} {* x x}}"
        self.assertEqual(self.lines(text)[0], [text, "=> {with {x 3} {* x x}}", "=> {* 3 3}", "=> 9"])
        self.assertEqual(self.lines(text, "--strategy=name")[0],
                         [text, "=> {* {+ 1 2} {+ 1 2}}", "=> {* 3 {+ 1 2}}", "=> {* 3 3}", "=> 9"])

    def test_a_free_name_is_not_captured(self):
        lines, done = self.lines("{with {f {fun {x} y}} {with {y 1} {f y}}}", code=1)
        self.assertEqual(lines[1], "=> {with {y1 1} {{fun {x} y} y1}}")
        self.assertIn("rename y to y1", done.stdout)
        self.assertIn("<stdin>:1:19: unbound variable: y", done.stderr)

    def test_a_macro_captures_nothing_either(self):
        text = "(define-syntax m (syntax-rules () ((_ a) (let ((t 1)) (+ t a))))) (let ((t 2) (+ -)) (+ (m t)))"
        self.assertEqual(self.lines(text)[0][-1], "=> -3")

    def test_every_line_has_the_value_that_running_gives(self):
        choose = random.Random(1).choice
        definitions = "{define x 2} {define y 5} {define x1 11}"
        expressions = [f"{{+ 0 {expression(choose, 3)}}}" for _ in range(60)]
        values = self.midden("run", "--print", "-", stdin=definitions + "".join(expressions)).stdout.split()
        for strategy in ["value", "name"]:
            lines, done = self.lines(definitions + "".join(expressions), "--strategy", strategy)
            self.assertIn("rename", done.stdout)
            reductions = [block.replace("=> ", "").split("\n") for block in "\n".join(lines).split("\n\n")[3:]]
            self.assertEqual([reduction[-1] for reduction in reductions], values)
            every_line = "\n".join(line for reduction in reductions for line in reduction)
            self.assertEqual(self.midden("run", "--print", "-", stdin=definitions + every_line).stdout.split(),
                             [reduction[-1] for reduction in reductions for _ in reduction])

    def test_state_stops_it(self):
        for text in ["{with {x 1} {seqn {set! x 2} x}}", "{define x 1} {set! x 2}",
                     "{with {b {newbox 0}} {openbox b}}"]:
            for strategy in ["value", "name"]:
                self.assertIn("substitution cannot explain state",
                              self.lines(text, "--strategy", strategy, code=1)[1].stderr)

    def test_errors_and_limits(self):
        loop = "{{fun {x} {x x}} {fun {x} {x x}}}"
        self.assertEqual(self.lines(loop, "--max-steps=2")[0],
                         [loop, f"=> {loop}", f"=> {loop}", "Cut after 2 steps; --max-steps=N shows more."])
        self.assertEqual(self.lines(f"{{{{fun {{x}} 0}} {loop}}}", "--strategy=name")[0][1:], ["=> 0"])
        for text, message in [("{1 2}", "not a procedure"), ("{+ 1 {fun {} 1}}", "expected a number"),
                              ("{if0 #t 1 2}", "if0: expected a number"), ("{/ 1 0}", "zero"),
                              ("{{fun {x} x}}", "expected 1 argument, got 0"), ("{car 1}", "but not car"),
                              ("{- " * 5000 + "1" + "}" * 5000, "too large")]:
            self.assertIn(message, self.lines(text, code=1)[1].stderr)
        for option in ["--strategy=need", "--scope=dynamic", "--format=dot"]:
            self.lines("1", option, code=2)


unittest.main()
