import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { cfa, close, open } from "./browser.mjs";

after(close);

const example = (name) => readFileSync(new URL(`../../examples/programs/${name}.fun`, import.meta.url), "utf8");
const texts = (page, selector) => page.locator(selector).allTextContents();
const marked = async (page, name) => (await texts(page, `#code .${name}`)).join("");
const press = async (page, ...keys) => { for (const key of keys) await page.keyboard.press(key); };

test("the program is shown as written, and stays text", async () => {
  const text = "// </script><script>alert(1)</script> <!-- 😀 /*DATA*/\n\tlet é = λx. x <1 in\n\n(* <img src=x onerror=alert(2)> *) é";
  const page = await open(text, { name: "<b>&amp;.fun" });
  assert.equal((await texts(page, ".line")).join("\n"), text);
  assert.equal(await page.textContent("h1"), "<b>&amp;.fun");
  await page.locator(".line span", { hasText: "é" }).last().click();
  assert.equal(await marked(page, "selected"), "é");
  assert.deepEqual(await texts(page, ".set button"), ["é"]);
  assert.deepEqual(page.faults, []);
});

test("an imported file is shown too, and a string stays text", async () => {
  const string = '"</script><img src=x onerror=alert(1)> // \\""';
  const text = `import "lib.fun" in\napply (fn y => { said = ${string} })`;
  const page = await open(text, { analysis: "0cfa+tags", imported: { "lib.fun": "let apply = fn f => (f 1).said in" } });
  assert.equal((await texts(page, ".line")).join("\n"), `${text}\nlet apply = fn f => (f 1).said in`);
  await page.locator(".line span", { hasText: ".said" }).last().click();
  assert.equal(await marked(page, "selected"), "(f 1).said");
  assert.deepEqual(await texts(page, ".set button"), [string]);
  await page.locator(".set button").click();
  const steps = await texts(page, "#chain li");
  assert.match(steps[1], /stored in field said of the object/);
  assert.match(steps[2], /^lib\.fun:1:21 read by/);
  assert.deepEqual(page.faults, []);
});

test("a call has an arrow to each target, under the analysis chosen", async () => {
  const page = await open(example("false_alarm"));
  const grow = page.locator(".line span", { hasText: "grow" }).last();
  await grow.click();
  await grow.click();
  assert.equal(await marked(page, "selected"), "grow 10");
  assert.equal(await page.locator("#arrows path").count(), 2);
  await page.selectOption("#analysis", "kcfa(1)");
  assert.equal(await page.locator("#arrows path").count(), 1);
  assert.equal(await marked(page, "target"), "fn n => n * 2");
  assert.deepEqual(page.faults, []);
});

test("by keyboard, a chain is the one that `cfa why` gives", async () => {
  const wide = "let pass = fn x => x; a = pass (fn a => a); b = pass (fn b => b); c = pass (fn c => c); d = pass (fn d => d) in (a 1)^site";
  const cases = [
    [example("false_alarm"), "0cfa", "calls(^site)", "double"],
    [example("flat_closures"), "mcfa(1)+const", "calls(^16)", "make"],
    [example("signs"), "cpa+sign", "calls(^12)", "f"],
    [wide, "0cfa", "calls(^site)", "fn a"],
  ];
  for (const [text, analysis, point, value] of cases) {
    const page = await open(text, { analysis });
    await press(page, "p", "Enter");
    const shown = (await texts(page, "#chain li")).map((step) => step.replace(/ \(why\?\)$| in \[.*/g, ""));
    const printed = cfa("why", "program.fun", point, value, "-a", analysis).split("\n\n")[0].trim().split("\n").slice(1);
    assert.deepEqual(shown, printed.map((step) => step.trim().replace(/ +/, " ").replace(/`|, in context.*/g, "")));
    assert.ok(await page.locator(".chained[data-step]").count() > 1);
    assert.deepEqual(page.faults, []);
  }
});

test("a record shows its fields, and a chain goes through them", async () => {
  const page = await open("let pair = Pair(fn a => a, [fn b => b]) {- note -} in\ncase pair of Pair(_, [f]) => f 1");
  assert.equal(await marked(page, "comment"), "{- note -}");
  await page.locator(".line span", { hasText: "Pair(" }).first().click();
  assert.deepEqual(await texts(page, "#fields td"), ["F(7,1)", "{fn a}", "F(7,2)", "{Cons^6}"]);
  await page.getByRole("button", { name: "F(7,2)" }).click();
  await page.getByRole("button", { name: "Cons^6" }).click();
  assert.deepEqual(await texts(page, "#fields td"), ["F(6,1)", "{fn b}", "F(6,2)", "{Nil^5}"]);
  await press(page, "p", "Enter");
  assert.match((await texts(page, "#chain li")).join("\n"), /stored in field 1 of the Cons at 1:28\n.*taken out by the pattern at 2:22/);
  assert.deepEqual(page.faults, []);
});

test("arrow keys walk the tree", async () => {
  const page = await open("(fn x => x) (fn y => y)");
  const walk = { ArrowRight: "(fn x => x) (fn y => y)", ArrowDown: "fn x => x", ArrowUp: "(fn x => x) (fn y => y)", ArrowLeft: "y", Escape: "" };
  for (const [key, selected] of Object.entries(walk)) {
    await press(page, key);
    assert.equal(await marked(page, "selected"), selected, key);
  }
});

test("unreachable code is dimmed", async () => {
  const page = await open(example("signs"), { analysis: "0cfa+sign" });
  assert.equal(await marked(page, "dead"), "fn z => 25");
  await press(page, "a");
  assert.equal(await marked(page, "dead"), "");
});

test("what escapes is listed and explained, and so is `?`", async () => {
  const page = await open("let r = ref (fn f => f 1) in ? r", { analysis: "0cfa+open" });
  assert.deepEqual(await texts(page, "#escapes button"), ["fn f", "ref^5"]);
  assert.ok((await texts(page, "#analysis option")).every((name) => name.endsWith("+open")));
  await page.locator("#escapes button").first().click();
  assert.match((await texts(page, "#chain li")).at(-1), /read by unknown code, since ref\^5 escapes/);
  await press(page, "Escape", "n", "Enter");
  assert.deepEqual(await texts(page, "#chain li"), ["1:17 passed to f by unknown code, since fn f escapes", "1:22 read from f"]);
  assert.deepEqual(page.faults, []);
});

test("the places that may go wrong are marked, under the analysis chosen", async () => {
  const page = await open("let share = fn n => if n > 0 then 100 / n else 0 in share 0 + share 4");
  assert.equal(await marked(page, "alarm"), "100 / n");
  assert.deepEqual(await texts(page, "#alarms td"), ["1:35", "division by zero: the divisor may be the integer 0", "why?"]);
  await page.selectOption("#analysis", "0cfa+sign+path");
  assert.equal(await marked(page, "alarm"), "");
  assert.deepEqual(page.faults, []);
});

test("in a long Scheme program, a function is found by name and shows its callers", async () => {
  const units = Array.from({ length: 330 }, (_, i) =>
    `(define (step-${i} items)\n  (map scale! items) ; (* not a comment of Fun\n  (* 2 (car items)))`);
  const text = `(define (scale! n) (* n 3))\n${units.join("\n")}\n(define (rescale x) (scale! x))\n(step-7 (list 1))`;
  const page = await open(text, { name: "long.scm" });
  assert.equal(await marked(page, "comment"), "; (* not a comment of Fun".repeat(330));
  await press(page, "/");
  await page.keyboard.type("scale");
  assert.deepEqual(await texts(page, "#matches button"), ["scale!", "rescale"]);
  await press(page, "Enter");
  assert.equal(await marked(page, "selected"), "(define (scale! n) (* n 3))");
  assert.deepEqual((await texts(page, "#callers td")).slice(0, 3), ["3:3", "(map scale! items)", "step-0"]);
  await page.selectOption("#analysis", "mcfa(1)");
  assert.deepEqual(await texts(page, "#callers td"), ["24:3", "(map scale! items)", "step-7"]);
  await page.locator("#callers button").first().click();
  assert.deepEqual(await texts(page, "#chain li"), ["1:1 made by (define (scale! n) (* n 3))", "1:10 bound to scale!", "24:8 read from scale! in [993:1]"]);
  assert.equal(await page.locator("#arrows path").count(), 1);
  assert.deepEqual(page.faults, []);
});

test("the worklist steps as in the book", async () => {
  const page = await open(example("identity"));
  await page.click("#show-worklist");
  for (const list of ["[C(4), C(2)]", "[r(x), C(2)]", "[C(1), C(2)]", "[C(5), C(2)]", "[C(2)]", "[]", "[]"]) {
    assert.equal(await page.textContent("#pending"), list);
    await press(page, "ArrowRight");
  }
  await page.click("#back");
  assert.equal(await page.textContent("#pending"), "[C(2)]");
  assert.deepEqual(page.faults, []);
});

test("colours follow the system", async () => {
  const paper = async (colorScheme) =>
    (await open("1", { colorScheme })).evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.deepEqual([await paper("light"), await paper("dark")], ["rgb(255, 255, 255)", "rgb(20, 24, 30)"]);
});

test("a program of over 5,000 labels can be explored", async () => {
  const units = Array.from({ length: 900 }, (_, i) => `f${i} = pass (fn x => x ${i});`);
  const page = await open(`let pass = fn v => v;\n${units.join("\n")}\nin f0 pass`);
  assert.ok(await page.isDisabled("#show-worklist"));
  await page.locator(".line").last().scrollIntoViewIfNeeded();
  await press(page, "p", "Enter");
  assert.ok(await page.locator("#chain li").count() > 3);
  assert.equal(await page.locator("#arrows path").count(), 40);
  await page.getByRole("button", { name: /more…/ }).first().click();
  assert.equal(await page.locator(".set").first().locator("button").count(), 121);
  assert.deepEqual(page.faults, []);
});

test("a name shows its flow type, where it is bound and where it is used", async () => {
  const page = await open("let wrap = fn item => [item] in\nwrap 1");
  for (const index of [0, 1]) {
    await page.locator(".line span", { hasText: "wrap" }).nth(index).click();
    assert.deepEqual(await texts(page, "#type .code"), ["'a -{wrap}-> 'a list"]);
  }
  await page.locator(".line span", { hasText: "item" }).first().click();
  assert.equal(await page.locator("#type").count(), 0);
  assert.deepEqual(page.faults, []);
});

test("labels can be shown, and are for the worklist", async () => {
  const page = await open("(fn x => x) (fn y => y)");
  const shown = () => page.locator("#code span").evaluateAll((spans) =>
    spans.map((span) => getComputedStyle(span, "::after").content).filter((content) => content !== "none"));
  assert.deepEqual(await shown(), []);
  await press(page, "l");
  assert.deepEqual(await shown(), ['"1,2"', '"3,4"', '"5"']);
  await page.click("#labels");
  assert.deepEqual(await shown(), []);
  await page.click("#show-worklist");
  assert.equal((await shown()).length, 3);
  assert.deepEqual(page.faults, []);
});
