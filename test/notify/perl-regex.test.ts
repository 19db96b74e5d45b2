import { expect, test } from 'vitest';
import { perlRegex } from '../../dist/notify/perl-regex.js';
import { bytesOf } from '../support/svn';

const SUBJECTS = [
  ...['trunk/src/a.c', 'TRUNK/Src/A.C', 'branches/1.x/é-ü_9/x', 'a b\tc', 'aa-bb]^\\', 'x{2}{,', 'end\n', 'one\ntwo\n'],
  ...['', 'Az', '日本語/٣', '😀/#12 $5', 'a\rb\x1b\x0b'],
];

const TRANSLATED = String.raw`
^trunk/|^branches/  \Atrunk  \.c\z  end\Z  end$  end\z  ^two  (?m)^two$  (?m)^$  e.t  (?s)e.t  (?s:e.)t  a.b  (?i)trunk
^(?i)TRUNK  (?^:src)  (?x)a\ b#c  \w+  \W+  \d+  \D\d  \s\S  \h  \H+  \v  \V+  \R  \N+  \bü  \Bü  é\b  [[:alpha:]]+
[[:^alpha:]]+  [[:upper:][:digit:]]+  [[:punct:]]+  [^\W\d]+  [\W\d]+  [\w-]+  [\w-.]+  [a-\d]+  []^]+  [^]a]+  [a\-c]+  ]  x{2}
x\{2}  {,  a{,2}-  a{1,}?  \-\_\/\#\$  \#\d  \x41  \x{1F600}  \N{U+65E5}  \033  \o{33}  \e  \cI  [\b\t]  \p{Lu}  \pL+  \P{L}+
\p{Han}+  \p{IsAlpha}+  \p{^L}  (a)\1  (a)\g1  (b)\g{-1}  (?<x>a)\k<x>  (?P<x>b)  (?'x'b)\k{x}  a(?#note)a  (?<=/)\w  (?<!a)-
src(?!/b)  ^.  (\w+)/(\w+)  (?:a|b)+
`
  .trim()
  .split(/ {2}|\n/);

test('a translated pattern matches what Perl matches', () => {
  const script = `
    use JSON::PP; no warnings; my $json = JSON::PP->new->utf8; local $/; my ($patterns, $subjects) = @{$json->decode(<STDIN>)};
    print $json->encode({ map { my $p = $_; $p => [map { utf8::upgrade($_); /$p/ ? ["$&", @{^CAPTURE}] : undef } @$subjects] } @$patterns })`;
  const perl = bytesOf('perl', ['-e', script], { input: JSON.stringify([TRANSLATED, SUBJECTS]) });
  const ours = TRANSLATED.map((pattern) => [
    pattern,
    SUBJECTS.map((subject) => perlRegex(pattern, 'pattern').exec(subject)?.slice() ?? null),
  ]);
  expect(Object.fromEntries(ours)).toEqual(JSON.parse(perl.toString()));
});

test.each([
  ['a++', 'possessive quantifier ++'],
  ['(?>a)', 'atomic group'],
  ['(?|a)', 'branch reset'],
  ['(a)(?(1)b)', 'conditional'],
  ['(?{ 1 })', 'embedded code'],
  ['(a(?1))', 'recursion'],
  ['a(*SKIP)', 'verb (*SKIP'],
  ['a\\Kb', 'escape \\K'],
  ['\\Ga', 'escape \\G'],
  ['\\Qa.b\\E', 'escape \\Q'],
  ['\\X', 'escape \\X'],
  ['\\b{wb}', 'boundary type'],
  ['\\N{DIGIT ONE}', 'named character'],
  ['a(?i)b', 'modifier (?i)'],
  ['(?i:a)b', 'modifier (?i:'],
  ['(?a)\\w', 'modifier (?a)'],
  ['\\p{InCyrillic}', 'property \\p{InCyrillic}'],
  ['[[:nope:]]', 'class [:nope:]'],
  ['(a)?b\\1', 'backreference'],
  ['[a', 'not closed'],
  ['(a', 'Unterminated group'],
  ['a\\', 'escape \\'],
])('%s is refused by name', (pattern, name) => {
  expect(() => perlRegex(pattern, 'pattern')).toThrow(name);
});
