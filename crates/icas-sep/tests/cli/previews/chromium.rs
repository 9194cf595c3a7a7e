//! Drives headless Chromium with a real mouse, keys and fingers, through the pipe of its DevTools
//! protocol. It is `chromium` on the path, or the program that `CHROMIUM` names.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use super::shop::Shop;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe";

/// Waits until the page has loaded, and the viewer has done all that was asked of it.
const IDLE: &str = "new Promise(function wait(done) {
    const isBusy = document.readyState != 'complete' || location.protocol != 'file:'
        || document.querySelector('#viewer:not([aria-busy=false])');
    if (isBusy) setTimeout(wait, 20, done); else requestAnimationFrame(() => done(true));
})";

pub(super) struct Chromium {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    /// Uncaught errors, and whatever the page's policy refused.
    pub(super) complaints: Vec<Value>,
}

impl Chromium {
    /// Opens a page in a window of this size. A narrow one is a phone's.
    pub(super) fn open(shop: &Shop, page: &str, [width, height]: [u32; 2]) -> Self {
        // Chromium will not start as root with its sandbox on. The scratch folder is this user's.
        let is_root = shop.path("").metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args([
                "-c",
                "exec \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1",
                "sh",
            ])
            .arg(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
            .args(FLAGS.split_whitespace())
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!(
                "--user-data-dir={}",
                shop.path("browser").display()
            ))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self {
            process,
            answers,
            session: None,
            calls: 0,
            complaints: Vec::new(),
        };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        let screen = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        for part in ["Runtime", "Log", "Page"] {
            browser.call(&format!("{part}.enable"), json!({}));
        }
        browser.call(
            "Page.navigate",
            json!({"url": format!("file://{}", shop.path(page).display())}),
        );
        browser.get(IDLE);
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            call["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_ref().unwrap(), "{call}\0").expect("chromium runs");
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "chromium has ended");
            let mut message: Value = serde_json::from_slice(&bytes).unwrap();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{call}: {message}");
                return message["result"].take();
            }
            if message["method"] == "Runtime.exceptionThrown"
                || message["params"]["entry"]["level"] == "error"
            {
                self.complaints.push(message);
            }
        }
    }

    /// The value of some JavaScript. `$` finds an element, and `$$` all of them.
    pub(super) fn get(&mut self, expression: &str) -> Value {
        let params = json!({"expression": expression, "returnByValue": true, "awaitPromise": true, "includeCommandLineAPI": true});
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(
            answer["exceptionDetails"].is_null(),
            "{expression}: {answer}"
        );
        answer["result"]["value"].take()
    }

    pub(super) fn text(&mut self, selector: &str) -> String {
        self.get(&format!("$({selector:?}).textContent"))
            .as_str()
            .unwrap()
            .into()
    }

    /// The place in the window that is these shares of an element's width and height from its top left.
    pub(super) fn place(&mut self, selector: &str, [across, down]: [f64; 2]) -> [f64; 2] {
        let place = format!(
            "{{ const it = $({selector:?});
                (it.closest('#stage') ?? it).scrollIntoView({{block: 'nearest'}});
                const box = it.getBoundingClientRect();
                [box.x + {across} * box.width, box.y + {down} * box.height] }}"
        );
        serde_json::from_value(self.get(&place)).unwrap()
    }

    fn input(&mut self, kind: &str, event: Value) {
        self.call(&format!("Input.dispatch{kind}Event"), event);
        self.get(IDLE);
    }

    pub(super) fn hover(&mut self, [x, y]: [f64; 2]) {
        self.input("Mouse", json!({"type": "mouseMoved", "x": x, "y": y}));
    }

    pub(super) fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        for (step, [x, y]) in [
            ("mousePressed", from),
            ("mouseMoved", to),
            ("mouseReleased", to),
        ] {
            self.input(
                "Mouse",
                json!({"type": step, "x": x, "y": y, "button": "left", "clickCount": 1}),
            );
        }
    }

    pub(super) fn click(&mut self, selector: &str) {
        let place = self.place(selector, [0.5; 2]);
        self.drag(place, place);
    }

    pub(super) fn press(&mut self, key: &str) {
        let code = match key {
            "Tab" => 9,
            " " => 32,
            _ => 0,
        };
        for step in ["keyDown", "keyUp"] {
            self.input(
                "Key",
                json!({"type": step, "key": key, "windowsVirtualKeyCode": code}),
            );
        }
    }

    /// Puts fingers down at the first places, moves them to the second, and lifts them.
    pub(super) fn touch(&mut self, from: &[[f64; 2]], to: &[[f64; 2]]) {
        for (step, places) in [("touchStart", from), ("touchMove", to), ("touchEnd", &[])] {
            let points = Vec::from_iter(places.iter().map(|[x, y]| json!({"x": x, "y": y})));
            self.input("Touch", json!({"type": step, "touchPoints": points}));
        }
    }

    /// Red, green, blue and alpha of one pixel of a canvas.
    pub(super) fn pixel(&mut self, canvas: &str, [x, y]: [usize; 2]) -> [u8; 4] {
        let read = format!("[...$({canvas:?}).getContext('2d').getImageData({x}, {y}, 1, 1).data]");
        serde_json::from_value(self.get(&read)).unwrap()
    }

    /// Each plate's percentage under the pointer, and then the total.
    pub(super) fn readings(&mut self) -> Vec<f64> {
        serde_json::from_value(self.get("$$('#plates output').map((it) => parseInt(it.value))"))
            .unwrap()
    }
}

impl Drop for Chromium {
    /// It ends by itself when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        self.process.wait().ok();
    }
}
