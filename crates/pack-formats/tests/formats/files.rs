use std::fs;

use pack_formats::{Output, Solution, Source, nest};
use pack_problems::{Kind, nest::Problem};

const JOB: &str = include_str!("samples/nest-v1.toml");
const SOLUTION: &str = include_str!("samples/nest-v1.json");

fn problem(bytes: impl Into<Vec<u8>>) -> Problem {
    nest::read(&Source::decode("job", bytes).unwrap(), Default::default()).unwrap()
}

fn solution(text: &str) -> Result<Solution<Problem>, String> {
    Solution::read(&Source::decode("s.json", text).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn version_1_files_stay_readable() {
    let read = solution(SOLUTION).unwrap();
    assert_eq!(read.problem, problem(JOB));
    assert_eq!(read.problem, problem(SOLUTION));
    assert_eq!(read.problem.check(&read.outcome), Ok(()));
    assert!(read.to_json().lines().eq(SOLUTION.lines()), "{}", read.to_json());
}

#[test]
fn names_survive_the_solution_file() {
    let read = solution(&SOLUTION.replace("wedge", r#"a\"{[,:\\"#)).unwrap();
    assert_eq!(solution(&read.to_json()).unwrap().problem.items()[1].name, "a\"{[,:\\");
}

#[test]
fn foreign_solutions_are_refused() {
    for (from, to, expected) in [
        (
            "\"format_version\": 1",
            "\"format_version\": 2",
            "s.json:2:21: format_version 2 is newer",
        ),
        ("\"nest\"", "\"cut\"", "s.json: this solution is of kind \"cut\""),
        ("\"height\": 10.0", "\"height\": -1", "s.json:16:15: the strip's height"),
    ] {
        let message = solution(&SOLUTION.replace(from, to)).err().unwrap();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn every_encoding_gives_the_same_problem() {
    let job = JOB.replace("wedge", "Keil ä");
    let marked = format!("\u{FEFF}{job}");
    for text in [&job, &marked] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                problem(text.encode_utf16().flat_map(order).collect::<Vec<_>>()),
                problem(&*job)
            );
        }
    }
    assert_eq!(problem(marked), problem(&*job));
    assert_eq!(problem(job.chars().map(|c| c as u8).collect::<Vec<_>>()), problem(&*job));
    for bytes in [&b""[..], b"\x89PNG\0\0", b"\xFF\xFEa"] {
        assert!(Source::decode("job", bytes).is_err());
    }
}

#[test]
fn outputs_leave_no_drafts() {
    let folder = tempfile::tempdir().unwrap();
    let (path, files) = (folder.path().join("a.json"), || fs::read_dir(&folder).unwrap().count());
    let output = Output::probe(&path).unwrap();
    assert_eq!(files(), 0);
    output.write(b"a long first version").unwrap();
    output.write(b"second").unwrap();
    assert_eq!((fs::read(&path).unwrap(), files()), (b"second".to_vec(), 1));
    assert!(output.replaces(&folder.path().join("./a.json")));
    assert!(Output::probe(folder.path()).is_err());
    assert!(Output::probe(&folder.path().join("absent/a.json")).is_err());
}
