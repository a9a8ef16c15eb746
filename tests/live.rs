//! `live`, with the kernel's TCP. All traffic stays in the two namespaces that each run makes.
//!
//! A busy machine can slow the traffic, so nothing here asserts a rate or a delay.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::common::{Finished, Workspace};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use serde_json::Value;

/// A slow link, which any machine can fill, and thresholds that the first window crosses.
const LINK: &str = "live --rate 4Mbps --delay 2ms --buffer 200 --json -";
const RED: &str =
    "--aqm red --set aqm.min=2 --set aqm.max=100 --set aqm.max_p=1 --set aqm.weight=0.25";

/// Unless this process is root, runs the calling test in a user namespace where it is.
fn passed_in_user_namespace() -> bool {
    if nix::unistd::geteuid().is_root() {
        return false;
    }
    let mut again = assert_cmd::Command::new("unshare");
    again
        .args(["--user", "--map-root-user"])
        .arg(std::env::current_exe().unwrap());
    let report = Finished::of(again.args(["--exact", std::thread::current().name().unwrap()]))
        .exits(0)
        .stdout;
    assert!(report.contains("1 passed"), "{report}");
    true
}

fn transfer(workspace: &Workspace, flags: &str, iperf: &str) -> Finished {
    let commands =
        format!("--server 'iperf3 -s -1' --client 'iperf3 -n 400K -l 16K -w 64K {iperf}'");
    workspace.run(&format!("{LINK} {commands} {flags}"))
}

fn count(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[test]
fn reno_and_cubic_get_drops_without_ecn_and_marks_with_it() {
    if passed_in_user_namespace() {
        return;
    }
    for (cc, server) in [("reno", "$AQM_SERVER"), ("cubic", "$AQM_SERVER6")] {
        let workspace = Workspace::new();
        let run = |flags: &str| {
            transfer(
                &workspace,
                &format!("{RED} {flags}"),
                &format!("-C {cc} -c {server}"),
            )
            .exits(0)
            .json()["runs"][0]
                .clone()
        };
        let plain = run("");
        assert!(
            count(&plain["causes"]["early"]) > 0
                && plain["verdicts"]["mark"] == 0
                && plain["offered"]["ect"] == 0,
            "{plain}"
        );

        let marked = run("--ecn --save-capture out.pcap --save-events out.events");
        assert!(
            count(&marked["verdicts"]["mark"]) > 0 && marked["mismatches"] == 0,
            "{marked}"
        );
        // The marks are in the headers that the server got.
        let seen = workspace
            .run("run --pcap out.pcap --rate 1Gbps --engine model --json -")
            .exits(0)
            .json();
        assert!(
            (1..=count(&marked["verdicts"]["mark"]))
                .contains(&count(&seen["runs"][0]["offered"]["ce"]))
        );
        let again = workspace.run("replay out.events --json -").exits(0).json()["runs"][0].clone();
        assert_eq!(
            [&again["events"], &again["verdicts"], &again["bins"]],
            [&marked["events"], &marked["verdicts"], &marked["bins"]]
        );
    }
}

#[test]
fn the_congestion_control_is_named_and_data_on_the_way_back_is_warned_of() {
    if passed_in_user_namespace() {
        return;
    }
    let workspace = Workspace::new();
    let run = |iperf| transfer(&workspace, RED, iperf).exits(0);
    let upload = run("-C reno -c $AQM_SERVER");
    assert_eq!(
        upload.json()["runs"][0]["congestion_controls"],
        serde_json::json!(["reno"])
    );
    assert!(upload.stderr.contains("congestion control: reno"));
    assert!(!upload.stderr.contains("from the server to the client"));
    assert!(
        run("-R -c $AQM_SERVER")
            .stderr
            .contains("from the server to the client")
    );
}

#[test]
fn the_rtl_decides_and_the_model_checks() {
    if passed_in_user_namespace() {
        return;
    }
    let workspace = Workspace::with_bug(
        "aqm/aqm_droptail.sv",
        "arrival && beat.flags.full",
        "arrival && beat.arrival.length > 20'd500",
    );
    let pings =
        "ping -c 2 -i 0.2 -W 1 -s 1000 $AQM_SERVER > big; ping -c 2 -i 0.2 $AQM_SERVER > small";
    let results = workspace
        .run(&format!(
            "{LINK} --aqm droptail --rtl tree --client '{pings}' --save-events e.events"
        ))
        .exits(1)
        .json();
    assert!(
        workspace.read("big").contains(" 0 received")
            && workspace.read("small").contains(" 2 received")
    );
    assert_eq!(results["runs"][0]["mismatches"], 2);
    workspace
        .run(
            results["runs"][0]["failure"]["repeat"]
                .as_str()
                .unwrap()
                .strip_prefix("aqm-cosim")
                .unwrap(),
        )
        .exits(1);
}

#[test]
fn a_host_has_no_way_out_but_the_link() {
    if passed_in_user_namespace() {
        return;
    }
    let workspace = Workspace::new();
    let client = "ping -c 1 $AQM_SERVER && cat /proc/net/route > routes";
    workspace
        .run(&format!("{LINK} --client '{client}'"))
        .exits(0);
    let routes = workspace.read("routes");
    let routes: Vec<Vec<&str>> = routes
        .lines()
        .skip(1)
        .map(|row| row.split_whitespace().take(2).collect())
        .collect();
    assert_eq!(routes, [["aqm0", "000200C0"]]);
}

#[test]
fn a_visitor_can_enter_and_ctrl_c_ends_with_a_report_and_no_process_left() {
    if passed_in_user_namespace() {
        return;
    }
    let workspace = Workspace::new();
    let mut command = Command::new(env!("CARGO_BIN_EXE_aqm-cosim"));
    command
        .args(LINK.split(' '))
        .args(["--server", "echo $$ > pid; exec iperf3 -s"])
        .current_dir(workspace.path(""));
    let mut live = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(live.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let entrance = lines.find(|line| line.starts_with("client")).unwrap();
    let visit = entrance
        .rsplit_once(": ")
        .unwrap()
        .1
        .replace("COMMAND", "ping -c 3 -i 0.2 -w 60 192.0.2.2");
    assert!(
        Command::new("sh")
            .args(["-c", &visit])
            .output()
            .unwrap()
            .status
            .success()
    );

    kill(Pid::from_raw(live.id() as i32), Signal::SIGINT).unwrap();
    let output = live.wait_with_output().unwrap();
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && count(&results["runs"][0]["decisions"]) >= 3);
    assert!(
        kill(
            Pid::from_raw(workspace.read("pid").trim().parse().unwrap()),
            None
        )
        .is_err()
    );
}

#[test]
fn failures_name_their_cause() {
    if passed_in_user_namespace() {
        return;
    }
    let workspace = Workspace::new();
    workspace
        .run(&format!("{LINK} --server 'exit 7'"))
        .refused(&["--server", "7"]);
    workspace
        .run(&format!("{LINK} --client 'exit 7'"))
        .refused(&["client's command failed"]);
    workspace
        .run("live --buffer 0")
        .refused(&["--buffer", "65535"]);
    // In a user namespace with no mapping, a process has no capability at all.
    let mut powerless = assert_cmd::Command::new("unshare");
    let message = Finished::of(powerless.args(["--user", env!("CARGO_BIN_EXE_aqm-cosim"), "live"]))
        .exits(3)
        .stderr;
    assert!(message.contains("CAP_SYS_ADMIN"), "{message}");
}
