//! Generated packages of any number of modules.
//!
//! Each module adds constructors to a shared expression language and gives them two
//! interpretations. It imports the base module and two others, so the graph is a tree under `main`.

use std::path::PathBuf;

use anyhow::Result;

use crate::lab::Lab;

const BASE: &str = r#"type BaseSig<Exp> = { Lit: Int -> Exp; Add: Exp -> Exp -> Exp };
type Eval = { eval: Int };
type Print = { print: String };

evalBase = trait implements BaseSig<Eval> => {
  (Lit n).eval = n;
  (Add l r).eval = l.eval + r.eval;
};

printBase = trait implements BaseSig<Print> => {
  (Lit n).print = toString n;
  (Add l r).print = "(" ++ l.print ++ " + " ++ r.print ++ ")";
};
"#;

pub struct Package {
    pub root: PathBuf,
    /// Those beside `main` and `base`, numbered from 1.
    features: usize,
}

impl Package {
    /// Writes a package of this many modules, at least three.
    pub fn generate(lab: &Lab, modules: usize) -> Result<Package> {
        let root = lab.path(format!("package{modules}"));
        let package = Package { root: root.clone(), features: modules.max(3) - 2 };
        lab.write(root.join("cp.toml"), "[package]\nname = \"generated\"\nversion = \"0.1.0\"\n")?;
        lab.write(root.join("src/base.cp"), BASE)?;
        lab.write(root.join("src/main.cp"), "import feature1;\n\nfeature1.score\n")?;
        for feature in 1..=package.features {
            lab.write(package.path(feature), package.text(feature, 0))?;
        }
        Ok(package)
    }

    /// A module with both imports and importers, if the package is large enough.
    pub fn middle(&self) -> usize {
        (self.features / 4).max(1)
    }

    pub fn path(&self, feature: usize) -> PathBuf {
        self.root.join(format!("src/feature{feature}.cp"))
    }

    /// The program prints `seed` more than it does for 0. The interface does not depend on it.
    pub fn text(&self, n: usize, seed: usize) -> String {
        let children = [2 * n, 2 * n + 1].into_iter().filter(|&child| child <= self.features);
        let imports: String = children.clone().map(|it| format!("import feature{it};\n")).collect();
        let scores: String = children.map(|it| format!(" + feature{it}.score")).collect();
        format!(
            r#"import base (BaseSig, Eval, Print, evalBase, printBase);
{imports}
type Sig<Exp> = {{
  Neg{n}: Exp -> Exp;
  Scale{n}: Int -> Exp -> Exp;
  Max{n}: Exp -> Exp -> Exp;
}};

evalFeature = trait implements Sig<Eval> => {{
  (Neg{n} e).eval = 0 - e.eval;
  (Scale{n} k e).eval = k * e.eval;
  (Max{n} l r).eval = if l.eval > r.eval then l.eval else r.eval;
}};

printFeature = trait implements Sig<Print> => {{
  (Neg{n} e).print = "-" ++ e.print;
  (Scale{n} k e).print = toString k ++ " * " ++ e.print;
  (Max{n} l r).print = "max " ++ l.print ++ " " ++ r.print;
}};

sample Exp = trait [self: BaseSig<Exp> & Sig<Exp>] => {{
  tree = Max{n} (Scale{n} 3 (Lit {n})) (Add (Lit 1) (Neg{n} (Lit 2)));
}};

private sumTo (limit: Int) (total: Int) : Int =
  if limit == 0 then total else sumTo (limit - 1) (total + limit);

language = new sample @(Eval & Print) , evalBase , printBase , evalFeature , printFeature;

text : String = language.tree.print;

score : Int = language.tree.eval + sumTo 10 {seed}{scores};
"#
        )
    }
}
