//! `!texmath`, to the space.

use ardoise_engine::{Error, ErrorKind};

use crate::support::run;

/// Recorded from Ardoise 0.1.0, whose output exercises may have stored.
const RECORDED: &[(&str, &str)] = &[
    ("1", r"1"),
    ("-x", r" -x"),
    ("--x", r"x"),
    ("1*x", r"x"),
    ("x*y*2", r"2 x y"),
    ("x/2", r" {\frac{ 1 }{ 2}} x"),
    ("2*x/y", r" {\frac{2 x }{ y}}"),
    ("2*x/(3*y)", r" {\frac{2 x }{ 3 y}}"),
    ("2/3*4", r" {\frac{2 \times 4 }{ 3}}"),
    ("0.5*x/2", r" {\frac{ 1 }{ 2}} \times 0.5 x"),
    ("2^3/4", r" {\frac{ 1 }{ 4}} \times 2^3"),
    ("(x+1)/y", r" {\frac{ 1 }{ y}} \left(x +1 \right)"),
    ("(x+1)/(y+1)", r" {\frac{x +1 }{ y +1 }}"),
    ("x*(x+1)/(y+1)/z", r" {\frac{x \left(x +1 \right) }{ \left(y +1 \right) z}}"),
    ("(1/2)/(3/4)", r" {\frac{4 }{ 2 \times 3}}"),
    ("x/(1/y)", r"x y"),
    ("2*(-3)", r" -2 \times 3"),
    ("x/-y", r" - {\frac{x }{ y}}"),
    ("y-(x+1)", r"y - \left(x +1 \right)"),
    ("((a*b)*c)", r" \left(a b\right) c"),
    ("sin(x)/x", r" {\frac{ 1 }{ x}} \sin \left(x\right)"),
    ("sin(x)/(x+1)", r" {\frac{ 1 }{ x +1 }} \sin \left(x\right)"),
    ("(x+1)/sin(x)", r" {\frac{x +1 }{ \sin \left(x\right)}}"),
    ("x^(n+1)/z", r" {\frac{ 1 }{ z}} x ^{n +1 }"),
    ("x[1]/y", r" {\frac{x \left[1 \right] }{ y}}"),
    ("x**2", r"x^2"),
    ("x^10", r"x ^{10}"),
    ("x^(2)", r"x ^{(2)}"),
    ("f^(n)", r"f ^{(n)}"),
    ("x^(1/2)", r"x ^{ {\frac{ 1 }{ 2}} }"),
    ("x^-y*2", r"2 x ^{ -y}"),
    ("x^2^3", r"x ^{2^3 }"),
    ("x^-(a+b)", r"x ^{ - \left(a +b\right) }"),
    ("(-2)^2", r" \left( -2\right) ^2"),
    ("x^+", r"x^+"),
    ("1e-05", r"1 \times 10^{-5}"),
    ("2E3*x", r"2 \times 10^{3} x"),
    ("2x(x+1)", r"2x \left(x +1 \right)"),
    ("2pi", r"2\pi"),
    ("n!/2", r" {\frac{ 1 }{ 2}} n!"),
    ("(n+1)!", r" \left(n +1 \right) !"),
    ("f'(x)^2", r"f' \left(x\right) ^2"),
    ("f(x,y)", r"f \left(x,y\right)"),
    ("sin(x)^2", r" \sin^2 \left(x\right)"),
    ("sin(x)^(-1)", r" \sin ^{ -1 } \left(x\right)"),
    ("sin(x)'", r" \sin' \left(x\right)"),
    ("atan(x)", r" \rm{arctg} \left(x\right)"),
    ("sqrt(x)^2", r" \sqrt{x}^2"),
    ("abs(x)/y", r" {\frac{ 1 }{ y}} \left|x\right|"),
    ("conj(z)", r" \overline{z}"),
    ("x1^2", r"x _1 ^2"),
    ("alpha12", r"\alpha _{12}"),
    ("x1y", r"x1y"),
    ("alpha_1", r"\alpha _{1}"),
    ("u_(n+1)", r"u_{n+1}"),
    ("x_1'", r"x_{1}'"),
    ("RR^2", r"\mathbb{R} ^2"),
    ("-inf", r" -\infty"),
    ("[x+1]*2", r"2 \left[x +1 \right]"),
    ("[1,2;3,4]^2", r" \begin{pmatrix}1 &2\cr 3 &4 \end{pmatrix}^2"),
    (
        "[[1,2],[3,4]]",
        r" \begin{pmatrix} \begin{pmatrix}1 &2 \end{pmatrix} & \begin{pmatrix}3 &4 \end{pmatrix} \end{pmatrix}",
    ),
    ("(1,2)*3", r"3 \left(1 ,2\right)"),
    ("1=a", r"1 =a"),
    ("a==b", r"a=b"),
    ("1<x<=2", r"1 < x\le 2"),
    ("a>=-b", r"a\ge -b"),
    ("a<>b", r"a\neq b"),
    ("a=>b", r"a\Rightarrow b"),
    ("a<=>b", r"a\iff b"),
    ("x->0", r"x\to 0"),
    ("5%", r"5\%"),
    ("é*x", r"é x"),
    ("int(x+1,x)", r"\int \left(x +1 \right)\,\textrm{d}x"),
    ("int(x,x=-1,1/2)", r"\int _{ -1 }^{ {\frac{ 1 }{ 2}} }x\,\textrm{d}x"),
    ("int(x,theta,0,1)", r"\int _{0}^{1 }x\,\textrm{d}\theta"),
    ("int(x)", r"\int x"),
    ("sum(x+1,n=1,5)", r"\sum _{n=1 }^{5}\left(x +1 \right)"),
    ("prod(k,k,1,n)", r"\prod _{k=1 }^{n}k"),
    ("sum(x,n)", r"\sum _{n}x"),
    ("{x+1}*2", r"{x+1}*2"),
    ("x + y", r"x +y"),
];

fn texmath(formula: &str) -> Result<String, Error> {
    let page = run("main.phtml", &format!("!set tex=!texmath {formula}\n$tex"), &[])?;
    Ok(page.trim_end_matches('\n').to_owned())
}

#[test]
fn formulas_give_the_recorded_tex() {
    for (formula, tex) in RECORDED {
        assert_eq!(texmath(formula).unwrap(), *tex, "{formula}");
    }
}

#[test]
fn brackets_must_match() {
    for formula in ["(x", "x)", "[0,1[", "([x)]", "x_(1", "sin(x]"] {
        assert!(texmath(formula).unwrap_err().to_string().contains("do not match"), "{formula}");
    }
}

#[test]
fn nesting_is_bounded_and_length_is_not() {
    for (opening, closing) in [("(", ")"), ("[", "]"), ("x^", ""), ("1/sin(", ")"), ("int(", ",x)")] {
        let nested = |depth| texmath(&format!("{}x{}", opening.repeat(depth), closing.repeat(depth)));
        assert!(nested(100).is_ok(), "{opening}");
        assert_eq!(nested(101).unwrap_err().kind(), ErrorKind::Limit, "{opening}");
    }
    assert_eq!(texmath(&"x*".repeat(10_000)).unwrap(), ["x"; 10_000].join(" "));
}
