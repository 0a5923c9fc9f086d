//! A small file of each kind that Tokenplay reads. Each has a place called `Wärme`.

use crate::engine::Limits;
use crate::engine::tests::model;
use crate::experiment::{self, Plan};
use crate::formats::run::{self, SavedBranch, SavedRun};
use crate::formats::{self, part, pnml};
use crate::task::Progress;

pub const NATIVE: &str = r#"// “As set”
Net(
    format: 2,
    declarations: "val n = 3; fun twice x = 2 * x;",
    places: [(name: "Wärme", initial: "twice n", at: (-40, 0)), (name: "Out", label: "a – b")],
    transitions: [(name: "t", priority: -2, timing: Rate("1e-1"))],
    arcs: [(from: "Wärme", to: "t"), (from: "t", to: "Out", inscription: "2")],
    exercises: [(title: "Who?", task: Enabled())],
    answers: {"Who?": Enabled(["t"])},
)
"#;

pub const PNML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<pnml><net id="n" type="ptnet"><page id="g">
  <place id="p"><name><text>Wärme</text></name><initialMarking><text>3</text></initialMarking>
    <graphics><position x="-40" y="0"/></graphics></place>
  <transition id="t"><name><text>a – “b”</text></name><graphics><position x="60" y="0"/></graphics>
    <toolspecific tool="StochasticPetriNet"><property key="distributionType">UNIFORM</property>
      <property key="distributionParameters">1e-1;2</property><property key="priority">-2</property>
    </toolspecific></transition>
  <referencePlace id="r" ref="p"/>
  <arc id="a" source="r" target="t"><inscription><text>2</text></inscription></arc>
</page></net></pnml>
"#;

pub const PIPE: &str = r#"<?xml version="1.0" encoding="iso-8859-1"?>
<pnml><net id="n"><token id="Default" enabled="true"/><definition id="mu" expression="1.0E-1"/>
  <place id="Wärme"><initialMarking><value>Default,3,Red,1</value></initialMarking>
    <capacity><value>9</value></capacity></place>
  <transition id="t"><rate><value>mu * (9 - #(Wärme))</value></rate><timed><value>true</value></timed>
    <priority><value>-2</value></priority></transition>
  <arc id="a" source="Wärme" target="t"><inscription><value>Red,1</value></inscription>
    <type value="normal"/></arc>
</net></pnml>
"#;

pub const SYMMETRIC: &str = r#"<pnml><net id="n" type="symmetricnet">
  <declaration><structure><declarations>
    <namedsort id="C" name="C"><finiteintrange start="-1" end="2"/></namedsort>
    <variabledecl id="x" name="x"><usersort declaration="C"/></variabledecl>
  </declarations></structure></declaration>
  <place id="Wärme"><type><structure><usersort declaration="C"/></structure></type>
    <hlinitialMarking><structure><all><usersort declaration="C"/></all></structure></hlinitialMarking>
  </place>
  <transition id="t"/>
  <arc id="a" source="Wärme" target="t"><hlinscription><structure><numberof>
    <subterm><numberconstant value="1"/></subterm><subterm><variable refvariable="x"/></subterm>
  </numberof></structure></hlinscription></arc>
</net></pnml>
"#;

pub const CPN: &str = r#"<?xml version="1.0" encoding="iso-8859-1"?>
<!DOCTYPE workspaceElements PUBLIC "-//CPN//DTD" "cpn.dtd">
<workspaceElements><cpnet>
  <globbox><color><id>I</id><timed/><int/></color><var><type><id>I</id></type><id>n</id></var>
    <ml id="m">fun next n = n + 1;</ml></globbox>
  <page id="g"><pageattr name="Top"/>
    <place id="p"><posattr x="-40" y="0"/><text>Wärme</text><type><text>I</text></type>
      <initmark><text>2`1</text></initmark></place>
    <trans id="t"><posattr x="60" y="0"/><text>t</text><time><text>@+2</text></time></trans>
    <arc orientation="PtoT"><transend idref="t"/><placeend idref="p"/><annot><text>n</text></annot></arc>
    <arc orientation="TtoP"><transend idref="t"/><placeend idref="p"/><annot><text>next n</text></annot></arc>
  </page>
</cpnet></workspaceElements>
"#;

pub const TINA: &str =
    "# A comment\nnet {a – b}\ntr t' [1,5] Wärme*2 stop?-1 -> out\npl Wärme (3)\n";

pub const TPN: &str = "(* A comment *) color(A);\nMnet(#t*1e-1 = Wärme:2, 4- / 3:1A;\n\
                       #u{U*2,1/4 = 3:1A / Wärme},{V*3,[3] = 3:1A / 4})\nmark(Wärme:3);\n";

pub const CDPP: &str = "[top]\ncomponents : Wärme@pnPlace t@pnTrans\nLink : out@Wärme in2@t\n\
                        Link : fired@t in@Wärme\n[Wärme]\ntokens : 3\n";

pub const GPENSIM: &str = "% The potter's\npng.PN_name = 'a – b';\npng.set_of_Ps = {'Wärme', ...\n\
                           'out'};\npng.set_of_Ts = {'t'};\npng.set_of_As = {'Wärme', 't', 2};\n\
                           dyn.m0 = {'Wärme', 3};\ndyn.ip = {'t', -2};\n";

/// Returns every sample, with the place called `name`.
pub fn all(name: &str) -> Vec<String> {
    let written = [NATIVE, PNML, PIPE, SYMMETRIC, CPN, TINA, TPN, CDPP, GPENSIM];
    let mut all = Vec::from(written.map(|text| text.replace("Wärme", name)));
    let net = formats::read(all[0].as_bytes()).unwrap().net;
    all.push(pnml::write(&net).unwrap().0);

    let branch =
        SavedBranch { number: 1, fork: None, moves: 0, steps: 0, time: 0.0, picks: vec![] };
    let saved = SavedRun { seed: 7, ignore_time: false, branch: 1, at: 0, branches: vec![branch] };
    all.push(run::to_text(&net, saved).unwrap());

    let plan = Plan { limits: Limits { until: None, steps: Some(3) }, ..Plan::default() };
    let study = experiment::study(&model(&net), &plan, &Progress::default()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part");
    part::save(part::Part { net, overrides: Vec::new(), study }, &path).unwrap();
    all.push(std::fs::read_to_string(path).unwrap());
    all
}
