//! The language server, over its real pipes.

use crate::support::PROGRAM;
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

struct Client {
    server: Child,
    replies: BufReader<ChildStdout>,
    uri: String,
    count: i32,
}

impl Client {
    fn open(folder: &Path, text: &str) -> Client {
        let mut command = Command::new(PROGRAM);
        command.args(["--lsp", "--timeout", "0"]).current_dir(folder);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (replies, uri) =
            (BufReader::new(server.stdout.take().unwrap()), format!("file://{}/a.thy", folder.display()));
        let mut client = Client { server, replies, uri, count: 0 };
        assert_eq!(
            client.request("initialize", json!({"capabilities": {}}))["capabilities"]["positionEncoding"],
            "utf-16"
        );
        client.notify("initialized", json!({}));
        client.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": client.uri, "languageId": "thy", "version": 0, "text": text}}),
        );
        client
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.into(), parameters))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| json!(Message::read(&mut self.replies).unwrap().unwrap()))
            .find(wanted)
            .unwrap()
    }

    fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.count += 1;
        let id = self.count;
        Message::from(Request::new(id.into(), method.into(), parameters))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        self.wait(|reply| reply["id"] == id)["result"].clone()
    }

    fn at(&mut self, method: &str, line: u32, character: u32) -> Value {
        let place =
            json!({"textDocument": {"uri": self.uri}, "position": {"line": line, "character": character}});
        self.request(&format!("textDocument/{method}"), place)
    }

    fn edit(&mut self, version: i32, change: Value) {
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": version}, "contentChanges": [change]}),
        );
    }

    fn diagnostics(&mut self, version: i32, count: usize) -> Value {
        let is_wanted = |own: &Value| {
            own["params"]["version"] == version
                && own["params"]["diagnostics"].as_array().unwrap().len() == count
        };
        self.wait(is_wanted)["params"]["diagnostics"].clone()
    }

    /// Asks until there are so many, since slow commands come later.
    fn hints(&mut self, count: usize) -> Vec<String> {
        let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
        loop {
            let hints = self.request(
                "textDocument/inlayHint",
                json!({"textDocument": {"uri": self.uri}, "range": range}),
            );
            if hints.as_array().unwrap().len() >= count {
                return hints
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|own| own["label"].as_str().unwrap().into())
                    .collect();
            }
        }
    }

    fn close(mut self) {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

const DOCUMENT: &str = "import \"other.thy\";
theory Broken { const `😀`; func twin/1; axiom `😀` = nope;
theory Order extends Base { def x ⊏ y := x ⊑ y & x != y; axiom forall z. z ⊑ z; }
:smooth Order
:sat a ⊏ a in Order expect sat
:save \"never.thy\"
:draw \"never.svg\"
:smo
";

#[test]
fn one_broken_declaration_leaves_the_others_working() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("other.thy"), "\ntheory Base { pred ⊑ : U, U; }\n:save \"never.thy\"")
        .unwrap();
    let mut client = Client::open(folder.path(), DOCUMENT);
    assert!(client.diagnostics(0, 3).to_string().contains("expected sat, but the answer is unsat"));
    assert_eq!(client.hints(2), ["yes", "unsat"]);
    let mut hover = |line, character| {
        client.at("hover", line, character)["contents"]["value"].as_str().unwrap().to_string()
    };
    assert!(
        hover(2, 43).contains("pred ⊑ : U, U")
            && hover(4, 7).contains("def x ⊏ y :=")
            && hover(1, 35).contains("func twin/1")
    );
    assert!(hover(3, 10).contains("stably finite") && hover(3, 3).contains("every larger size"));
    let imported = client.at("definition", 2, 43);
    assert!(
        imported["uri"].as_str().unwrap().ends_with("other.thy")
            && imported["range"]["start"] == json!({"line": 1, "character": 19})
    );
    assert_eq!(client.at("definition", 3, 10)["range"]["start"], json!({"line": 2, "character": 7}));
    assert_eq!(client.at("definition", 2, 73)["range"]["start"], json!({"line": 2, "character": 70}));
    assert!(
        client.at("completion", 7, 4).to_string().contains("\"smooth\"")
            && client.at("completion", 4, 16).to_string().contains("\"Order\"")
    );

    // The emoji is two units wide, so the line ends at 59.
    let end = json!({"line": 1, "character": 59});
    client.edit(1, json!({"range": {"start": end, "end": end}, "text": " }"}));
    assert_eq!(
        client.diagnostics(1, 2)[0]["range"],
        json!({"start": {"line": 1, "character": 54}, "end": {"line": 1, "character": 58}})
    );
    client.close();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn an_edit_cancels_a_search_that_would_never_end() {
    let folder = tempfile::tempdir().unwrap();
    let mut client = Client::open(folder.path(), ":count 30 in Semigroup");
    client.diagnostics(0, 0);
    for version in 1..=1000 {
        client.edit(version, json!({"text": format!("theory T {{ const c{version}; }}\n:count {} in Semigroup", if version < 1000 { 30 } else { 2 })}));
    }
    assert_eq!(client.hints(1), ["5"]);
    client.close();
}
