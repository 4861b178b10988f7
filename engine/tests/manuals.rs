//! Everything that the five original manuals name exists.

use crate::support::{play, run};

const WIMS_COMMANDS: &str = "\
    append bound changeto char charcnt checkdata column date deaccent debug declosing default defof detag distribute \
    embraced eval evalsubst exchange exec exit fileappend filewrite for form formbar formcheckbox formradio \
    formselect getopt goto header headmenu hex homeref href htmlmath if increase item itemcnt items2lines \
    items2words let leveldata line linecnt lines2items lines2words listcomplement listfile listintersect listunion \
    listuniq lookup lower mailto mailurl makelist mathsubst mexec module msg nonempty nospace nosubst pedia \
    positionof product randchar randfile randint randitem randline random randword rawmath rawmatrix reaccent read \
    readproc record recordcnt recursion reinput rename replace reset restart select setdef shuffle singlespace solve \
    sort sum tail texmath text title translate trim upper values varlist warn while whileval word wordcnt \
    words2items words2lines";
/// Aliases, and the commands that only appear within the entry of another.
const WIMS_OTHERS: &str = "\
    TeXmath add advance appendfile break call charcount charno charnum chars checkdatamodule columns def define \
    definitionof dir encyclo encyclopedia endif endwhile evalsubstit evalsubstitute evalue evaluesubst evaluesubstit \
    evaluesubstitute execute filelist formradiobar getdef htmlbar htmlcheckbox htmlheader htmlradio htmlradiobar \
    htmlselect htmltitle include input insdraw insmath inspaint insplot insplot3d instex instexst instexstatic \
    itemcount itemno itemnum items itemstolines itemstowords lengthof levelpoints linecount lineno linenum lines \
    lines2list linestoitems linestolist linestowords list2lines list2words listfiles listintersection listtolines \
    listtowords listunique listvar lowercase ls mathsubstit mathsubstitute multiply next non_empty position \
    positions prod randdouble randfloat randperm randpermute randrecord recordcount recordno recordnum records \
    return rootof run set staticinstex stinstex tohex tolower toupper uppercase warning wimsheader wimsref wimstitle \
    wordcount wordno wordnum words words2list wordstoitems wordstolines wordstolist writefile";
const OPUS_FUNCTIONS: &str = "\
    ADD AND APPEND APPENDPROP ASSIGN BITAND BITLEFT BITNOT BITOR BITRIGHT CGIHEADER COM CONCAT DATEARITH DATEDIF DEC \
    DELETE DELPROP DIRDELETE DIRDIR DIRFILES DIRMAKE DIV EQ ERRCT ERRDETECT EVAL EXEC EXPLODE FCOPY FDELETE FEXISTS \
    FIND FIRST FIRSTPROP FLUSH FOR FREAD FTN FWRITE GET GETDATEPART GETDATESTAMP GETENV GETPROP GETVAR GT IF IMPLODE \
    INC INSERT INSTR ISFTN ISVAR LAST LASTPROP LEFT LENGTH LOAD LOADVARS LT MID MOD MULT NE NOT NTH NTHPROP OR PUT \
    PUTVAR RAND REMOVE REMOVEFTN REPLACE RESETERR RIGHT SCRIPTPARAM SETDATEPART SETPROP SIDE SORT STRLEN SUB SWITCH \
    TIME TOLOWER TOUPPER VAR VERSION WHILE";
const METAHTML_OPERATORS: &str = "\
    base64decode base64encode capitalize char-offsets downcase encrypted-password match pad plain-text \
    string-compare string-eq string-length string-neq string-to-array strings::collapse strings::left-trim \
    strings::right-trim strings::trim subst-in-string subst-in-var substring unix::crypt upcase word-wrap";
const METAHTML_CORE: &str = "\
    add and array-append array-member array-size break comment concat decrement define-tag defmacro defun div eq \
    foreach get-var get-var-eval get-var-once gt if ifeq ifneq include increment lt mod mul not or prog return set-var \
    set-var-verbatim sub unset-var var-exists when while";
const WMLSCRIPT_LIBRARIES: [(&str, &str); 4] = [
    ("Lang", "abs min max parseInt parseFloat isInt isFloat maxInt minInt float exit abort random seed characterSet"),
    ("Float", "int floor ceil pow round sqrt maxFloat minFloat"),
    (
        "String",
        "length isEmpty charAt subString find replace elements elementAt removeAt replaceAt insertAt squeeze trim \
         compare toString format",
    ),
    ("WMLBrowser", "getVar setVar"),
];
const INDEX_FIELDS: &str = "\
    title description author address maintainer maintainer_address copyright version wims_version language category \
    level domain keywords scoring data";

/// Checks that `exists` holds for each name, and that it can tell an invented one.
#[track_caller]
fn assert_all(names: &str, exists: impl Fn(&str) -> bool) {
    assert!(!exists("invented"));
    let missing: Vec<_> = names.split_whitespace().filter(|name| !exists(name)).collect();
    assert!(missing.is_empty(), "missing: {missing:?}");
}

/// A call with no arguments may fail, but not for being unknown.
fn is_known(path: &str, source: &str, complaint: &str) -> bool {
    !run(path, source, &[]).is_err_and(|error| error.message().contains(complaint))
}

#[test]
fn wims_commands() {
    for names in [WIMS_COMMANDS, WIMS_OTHERS] {
        assert_all(names, |name| is_known("main.phtml", &format!("!{name}\n"), "is not a command"));
    }
}

#[test]
fn wims_variables() {
    let shows = |files: &[(&str, &str)], name: &str, wanted: &str| {
        let page = format!("[$module_{name}]");
        play(&[files, &[("main.phtml", &page)]].concat(), &["cmd=new"]).0.contains(&format!("[{wanted}]"))
    };
    assert_all(INDEX_FIELDS, |field| shows(&[("INDEX", &format!("{field}=fr"))], field, "fr"));
    assert_all("intro help about", |page| shows(&[(&format!("{page}.phtml"), "")], &format!("has_{page}"), "yes"));
    assert!(shows(&[], "dir", "modules/test/module.en"));
    let sent = [("special_parm", "a"), ("worksheet", "2"), ("3,4", "")];
    let page = run("main.phtml", "$cmd $module $lang $special_parm $worksheet $no_name", &sent);
    assert_eq!(page.unwrap(), "new test/module.en en a 2 3,4\n");
}

#[test]
fn opus_functions() {
    assert_all(OPUS_FUNCTIONS, |name| run("main.opus", &format!("[ISFTN {name}]"), &[]).unwrap() == "t");
}

#[test]
fn metahtml_tags() {
    for names in [METAHTML_OPERATORS, METAHTML_CORE] {
        assert_all(names, |name| {
            !run("main.mhtml", &format!(r#"<{name} "" ""></{name}>"#), &[]).unwrap().contains(&format!("<{name} "))
        });
    }
}

#[test]
fn wmlscript_functions() {
    for (library, names) in WMLSCRIPT_LIBRARIES {
        let unit = |name: &str| format!("extern function main() {{ {library}.{name}(); }}");
        assert_all(names, |name| is_known("main.wmls", &unit(name), "no library function"));
    }
}
