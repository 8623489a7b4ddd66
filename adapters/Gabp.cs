// A gabp-host adapter for .NET Standard 2.0 (Unity, Mono, .NET). Copy this file into your game. MIT licence.
//
//   var adapter = new Gabp.Adapter("mygame");
//   adapter.Tool("player/heal", new { description = "Heal.", @params = new { amount = "integer" } }, Heal);
//   adapter.Poll(); // once a frame
//
// Use it from one thread.

// Compilers before C# 8 know no nullable annotations, so this file has none.
#pragma warning disable 1691, 8600, 8601, 8602, 8603, 8604, 8618, 8620, 8625
using System;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Diagnostics;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
using System.Text;
using System.Threading;

namespace Gabp
{
    /// <summary>Arguments are null, bool, long, ulong, double, string, or lists and dictionaries of them.</summary>
    public delegate object Handler(Dictionary<string, object> args, Call call);

    /// <summary>One call of a tool. Its handler's return value is the answer, unless it calls Defer.</summary>
    public sealed class Call
    {
        internal Adapter Adapter;
        internal Dictionary<string, object> Message;
        internal long Id;
        internal bool IsDeferred;

        /// <summary>True once nobody waits for the answer any more.</summary>
        public bool Cancelled { get; internal set; }

        /// <summary>Keeps the call open after its handler returns, until Finish or Fail.</summary>
        public void Defer() => IsDeferred = true;

        public void Progress(double progress, double? total = null, string message = null)
        {
            if (Adapter.IsOpen(this)) Adapter.Tell("progress", new { id = Id, progress, total, message });
        }

        public void Finish(object result = null)
        {
            string line;
            try { line = Adapter.Encode("result", new { id = Id, result }); }
            catch (Exception error)
            {
                Fail("the result cannot be JSON: " + error.GetBaseException().Message);
                return;
            }
            Adapter.Answer(this, line);
        }

        public void Fail(string message) => Adapter.Answer(this, Adapter.Encode("error", new { id = Id, message }));
    }

    /// <summary>The game's end of the link.</summary>
    public sealed class Adapter : IDisposable
    {
        const string Prefix = "@gabp ";
        const int RetryMs = 500;

        /// <summary>If set, stdin is read on any link, and Poll passes on the lines that are not the host's.</summary>
        public Action<string> OnLine;
        /// <summary>Gets each warning once. In Unity, set it to Debug.LogWarning.</summary>
        public Action<string> OnWarning = text => Console.Error.WriteLine(text);

        readonly string name, token, bridgeFile;
        readonly int port;
        readonly bool usesStdio;
        readonly Dictionary<string, object> specs = new Dictionary<string, object>();
        readonly Dictionary<string, object> state = new Dictionary<string, object>();
        readonly Dictionary<string, Handler> handlers = new Dictionary<string, Handler>();
        readonly Dictionary<long, Call> calls = new Dictionary<long, Call>();
        readonly HashSet<string> channels = new HashSet<string>(), warned = new HashSet<string>();
        readonly Stopwatch clock = Stopwatch.StartNew();
        Link link, console;
        string unsentAttention;
        long nextTry;
        bool needsHello = true, hasGreeted, isClosed;

        /// <summary>The port and the token default to the host's variables, then to its bridge file.</summary>
        public Adapter(string name, int port = 0, string token = null, string bridgeFile = null)
        {
            if (port == 0) int.TryParse(Variable("GABP_ADAPTER_PORT"), out port);
            this.name = name;
            this.port = port;
            this.token = token ?? Variable("GABP_ADAPTER_TOKEN");
            this.bridgeFile = bridgeFile;
            usesStdio = port == 0 && Variable("GABP_ADAPTER_STDIO") != null;
        }

        /// <summary>Offers a tool. The spec has description, and params or inputSchema.</summary>
        public void Tool(string name, object spec, Handler handler)
        {
            var copy = (Dictionary<string, object>)Json.Parse(Json.Write(spec));
            copy["name"] = name;
            specs[name] = copy;
            handlers[name] = handler;
            needsHello = true;
        }

        /// <summary>Announces a channel before its first event, so that clients can subscribe in time.</summary>
        public void Channel(string name) => needsHello |= channels.Add(name);

        public void Emit(string channel, object payload = null)
        {
            Channel(channel);
            Tell("event", new { channel, payload });
        }

        /// <summary>Each member replaces a state component. Each new host gets them again.</summary>
        public void Publish(object components)
        {
            foreach (var member in Json.Members(components)) state[member.Key] = member.Value;
            Tell("state", new { state = components });
        }

        /// <summary>Tells the agent of something urgent. Without a host, the latest one waits for the next.</summary>
        public void Attention(string summary, string severity = "error", bool? blocking = null)
        {
            var fields = blocking == null ? (object)new { summary, severity } : new { summary, severity, blocking };
            if (hasGreeted) Tell("attention", fields);
            else unsentAttention = Encode("attention", fields);
        }

        /// <summary>Runs the handlers of the calls that have come, and never waits.</summary>
        /// <returns>False once stdin has ended, or after Dispose.</returns>
        public bool Poll()
        {
            if (link == null && !isClosed && clock.ElapsedMilliseconds >= nextTry) Open();
            var current = link;
            if (current != null && current.IsReady())
            {
                Send("");
                // Cancellations are read first: a call that timed out while the game was paused must not run now.
                foreach (var call in current.Read().Select(Receive).ToList())
                {
                    if (call != null && !call.Cancelled && (usesStdio || !current.HasEnded)) Run(call);
                }
            }
            if (current != null && current.HasEnded)
            {
                isClosed |= usesStdio;
                Drop();
            }
            if (OnLine != null && !usesStdio && !isClosed)
            {
                console = console ?? new StdioLink();
                console.Read().ForEach(OnLine);
                isClosed |= console.HasEnded;
            }
            return !isClosed;
        }

        public void Dispose()
        {
            isClosed = true;
            Drop();
        }

        internal static string Encode(string type, object fields) =>
            Prefix + "{\"type\":\"" + type + "\"," + Json.Write(fields).Substring(1) + "\n";

        internal bool IsOpen(Call call) => calls.ContainsKey(call.Id) && calls[call.Id] == call;

        internal void Answer(Call call, string line)
        {
            if (IsOpen(call) && calls.Remove(call.Id)) Send(line);
        }

        internal void Tell(string type, object fields)
        {
            if (hasGreeted) Send(EncodeOrWarn(type, fields));
        }

        static string Variable(string name)
        {
            var value = Environment.GetEnvironmentVariable(name);
            return value == "" ? null : value;
        }

        static object Field(object map, string key)
        {
            object value = null;
            (map as Dictionary<string, object>)?.TryGetValue(key, out value);
            return value;
        }

        void Open()
        {
            nextTry = clock.ElapsedMilliseconds + RetryMs;
            if (usesStdio)
            {
                link = new StdioLink();
                return;
            }
            var found = port != 0 && token != null ? null : BridgeMetadata();
            var foundPort = (int)(Field(found, "adapterPort") as long? ?? 0);
            var chosenPort = port != 0 ? port : foundPort;
            var chosenToken = token ?? (foundPort == chosenPort ? Field(found, "adapterToken") as string : null);
            if (chosenPort <= 0 || chosenPort > 65535 || chosenToken == null) return;
            link = new SocketLink(chosenPort, chosenToken);
        }

        object BridgeMetadata()
        {
            var folders = Path.DirectorySeparatorChar == '\\'
                ? new[] { Variable("APPDATA") }
                : new[] { Variable("HOME") + "/Library/Application Support", Variable("HOME") + "/.config" };
            var path = folders.Select(folder => bridgeFile ?? folder + "/gabp/bridge.json").FirstOrDefault(File.Exists);
            try { return path == null ? null : Field(Json.Parse(File.ReadAllText(path)), "metadata"); }
            catch (Exception) { return null; }
        }

        void Drop()
        {
            // The next host counts its requests from 1 again, so no answer for this one may reach it.
            foreach (var call in calls.Values) call.Cancelled = true;
            calls.Clear();
            link?.Close();
            link = null;
            needsHello = true;
            hasGreeted = false;
        }

        void Send(string line) => link.Write(needsHello ? Greeting() + line : line);

        string Greeting()
        {
            var text = Encode("hello", new { name, token = link.Token, tools = specs.Values, events = channels });
            if (!hasGreeted)
            {
                var components = state.Select(it => new Dictionary<string, object> { { it.Key, it.Value } });
                text += string.Concat(components.Select(it => EncodeOrWarn("state", new { state = it })));
                text += unsentAttention;
            }
            needsHello = false;
            hasGreeted = true;
            unsentAttention = null;
            return text;
        }

        // Throwing here would crash the game only while a host is watching.
        string EncodeOrWarn(string type, object fields)
        {
            try { return Encode(type, fields); }
            catch (Exception error)
            {
                Warn("dropped one " + type + " message, which cannot be JSON: " + error.GetBaseException().Message);
                return "";
            }
        }

        void Warn(string text)
        {
            if (warned.Add(text)) OnWarning?.Invoke("gabp: " + text);
        }

        Call Receive(string line)
        {
            if (!line.StartsWith(Prefix, StringComparison.Ordinal))
            {
                if (usesStdio) OnLine?.Invoke(line);
                return null;
            }
            Dictionary<string, object> message;
            try { message = Json.Parse(line.Substring(Prefix.Length)) as Dictionary<string, object>; }
            catch (Exception) { return null; }
            var type = Field(message, "type") as string;
            var id = Field(message, "id") as long? ?? 0;
            if (link != null && (type == "call" || type == "read" || type == "set"))
            {
                return calls[id] = new Call { Adapter = this, Id = id, Message = message };
            }
            if (type == "cancel" && calls.ContainsKey(id))
            {
                calls[id].Cancelled = true;
                calls.Remove(id);
            }
            if (type == "refused") Warn(Field(message, "message") as string);
            return null;
        }

        void Run(Call call)
        {
            var type = (string)call.Message["type"];
            var tool = Field(call.Message, "name") as string ?? "";
            try
            {
                if (type != "call") throw new NotSupportedException($"{name} cannot {type} that: use one of its tools");
                if (!handlers.ContainsKey(tool)) throw new NotSupportedException(name + " has no tool " + tool);
                var result = handlers[tool]((Dictionary<string, object>)call.Message["arguments"], call);
                if (!call.IsDeferred) call.Finish(result);
            }
            catch (Exception error)
            {
                OnWarning?.Invoke("gabp: " + error);
                call.Fail(error.Message);
            }
        }
    }

    abstract class Link
    {
        public string Token = "";
        public bool HasEnded;

        public virtual bool IsReady() => true;
        public abstract List<string> Read();
        public abstract void Write(string text);
        public virtual void Close() { }
    }

    /// <summary>Uses the raw streams, because Console.In and Console.Out go through the code page on Windows.</summary>
    sealed class StdioLink : Link
    {
        readonly ConcurrentQueue<string> inbox = new ConcurrentQueue<string>();
        readonly Stream output = Console.OpenStandardOutput();

        public StdioLink()
        {
            new Thread(Pump) { IsBackground = true, Name = "gabp" }.Start();
        }

        public override List<string> Read()
        {
            var lines = new List<string>();
            for (string line; inbox.TryDequeue(out line);)
            {
                if (line == null) HasEnded = true;
                else lines.Add(line);
            }
            return lines;
        }

        public override void Write(string text)
        {
            if (text == "") return;
            try
            {
                // Console.Out locks itself for each line, so no other thread's line lands inside ours.
                lock (Console.Out)
                {
                    output.Write(Encoding.ASCII.GetBytes(text), 0, text.Length);
                    output.Flush();
                }
            }
            catch (IOException) { HasEnded = true; }
        }

        void Pump()
        {
            try
            {
                var input = new StreamReader(Console.OpenStandardInput(), new UTF8Encoding(false), false, 1 << 16);
                for (string line; (line = input.ReadLine()) != null;) inbox.Enqueue(line);
            }
            catch (IOException) { }
            inbox.Enqueue(null);
        }
    }

    /// <summary>Nothing here waits: what the host cannot take yet is kept for the next Write.</summary>
    sealed class SocketLink : Link
    {
        const int Chunk = 1 << 16, SureToFit = 2048, MostUnsent = 64 << 20;

        readonly Socket socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        readonly Queue<byte[]> unsent = new Queue<byte[]>();
        readonly byte[] buffer = new byte[Chunk];
        MemoryStream unfinished = new MemoryStream();
        int offset, size;
        bool isConnected;

        public SocketLink(int port, string token)
        {
            Token = token;
            socket.Blocking = false;
            socket.NoDelay = true;
            try { socket.Connect(new IPEndPoint(IPAddress.Loopback, port)); }
            catch (SocketException error)
            {
                var code = error.SocketErrorCode;
                HasEnded = code != SocketError.WouldBlock && code != SocketError.InProgress;
            }
        }

        public override bool IsReady()
        {
            if (isConnected || HasEnded) return isConnected;
            var isWritable = socket.Poll(0, SelectMode.SelectWrite);
            HasEnded = socket.Poll(0, SelectMode.SelectError) || (isWritable && !socket.Connected);
            return isConnected = isWritable && !HasEnded;
        }

        public override List<string> Read()
        {
            var lines = new List<string>();
            while (socket.Poll(0, SelectMode.SelectRead))
            {
                SocketError error;
                int length = socket.Receive(buffer, 0, Chunk, SocketFlags.None, out error), start = 0;
                if (length <= 0)
                {
                    HasEnded |= error != SocketError.WouldBlock;
                    break;
                }
                for (int end; (end = Array.IndexOf(buffer, (byte)'\n', start, length - start)) >= 0; start = end + 1)
                {
                    unfinished.Write(buffer, start, end - start);
                    lines.Add(Encoding.UTF8.GetString(unfinished.GetBuffer(), 0, (int)unfinished.Length));
                    unfinished = new MemoryStream();
                }
                unfinished.Write(buffer, start, length - start);
            }
            return lines;
        }

        public override void Write(string text)
        {
            if (HasEnded) return;
            if (text != "") unsent.Enqueue(Encoding.ASCII.GetBytes(text));
            size += text.Length;
            var error = SocketError.Success;
            // Mono's Send spins until all is sent, even on a non-blocking socket, so it gets only what surely fits.
            while (error == SocketError.Success && unsent.Count > 0 && socket.Poll(0, SelectMode.SelectWrite))
            {
                var first = unsent.Peek();
                var length = Math.Min(SureToFit, first.Length - offset);
                offset += Math.Max(0, socket.Send(first, offset, length, SocketFlags.None, out error));
                if (offset < first.Length) continue;
                size -= unsent.Dequeue().Length;
                offset = 0;
            }
            HasEnded = size > MostUnsent || (error != SocketError.Success && error != SocketError.WouldBlock);
        }

        public override void Close() => socket.Close();
    }

    /// <summary>Writes ASCII only, and the same under every culture.</summary>
    sealed class Json
    {
        const int Deepest = 200;
        const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;
        static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

        string text;
        int at;

        public static object Parse(string text) => new Json { text = text }.ReadValue(0);

        public static string Write(object value) => Write(new StringBuilder(), value, 0).ToString();

        /// <summary>A dictionary's entries, or public fields and the properties that only hold a value.</summary>
        public static IEnumerable<KeyValuePair<string, object>> Members(object value)
        {
            var map = value as IDictionary;
            if (map != null) return map.Keys.Cast<object>().Select(key => Pair(key, map[key]));
            // A computed property, such as a vector's "normalized", may never end.
            var type = value.GetType();
            var properties = type.GetProperties(Visible).Where(it =>
                it.GetGetMethod() != null && it.GetIndexParameters().Length == 0 && (it.CanWrite || HasField(it)));
            return type.GetFields(Visible).Select(it => Pair(it.Name, it.GetValue(value)))
                .Concat(properties.Select(it => Pair(it.Name, it.GetValue(value, null))));
        }

        static bool HasField(PropertyInfo property) =>
            property.DeclaringType.GetFields(BindingFlags.NonPublic | BindingFlags.Instance)
                .Any(field => field.Name.StartsWith("<" + property.Name + ">", StringComparison.Ordinal));

        static KeyValuePair<string, object> Pair(object key, object value) =>
            new KeyValuePair<string, object>(Convert.ToString(key, Invariant), value);

        static StringBuilder Write(StringBuilder json, object value, int depth)
        {
            if (depth > Deepest) throw new ArgumentException("it nests too deeply, or holds itself");
            if (value == null) return json.Append("null");
            if (value is bool) return json.Append((bool)value ? "true" : "false");
            if (value is string || value is char || value is Enum || value is Guid || value is TimeSpan || value is Uri)
            {
                return WriteString(json, value.ToString());
            }
            if (value is DateTime || value is DateTimeOffset)
            {
                return WriteString(json, ((IFormattable)value).ToString("o", Invariant));
            }
            if (value is byte[]) return WriteString(json, Convert.ToBase64String((byte[])value));
            if (value is double || value is float)
            {
                var digits = ((IFormattable)value).ToString("R", Invariant);
                if (char.IsDigit(digits[digits.Length - 1])) return json.Append(digits);
                throw new ArgumentException(digits + " is not a JSON number");
            }
            if (value.GetType().IsPrimitive || value is decimal) return json.Append(Convert.ToString(value, Invariant));
            if (value is Delegate || value is IAsyncResult) throw new ArgumentException("it holds a task or delegate");

            var separator = "";
            if (value is IEnumerable && !(value is IDictionary))
            {
                json.Append('[');
                foreach (var item in (IEnumerable)value)
                {
                    Write(json.Append(separator), item, depth + 1);
                    separator = ",";
                }
                return json.Append(']');
            }
            json.Append('{');
            foreach (var member in Members(value))
            {
                Write(WriteString(json.Append(separator), member.Key).Append(':'), member.Value, depth + 1);
                separator = ",";
            }
            return json.Append('}');
        }

        static StringBuilder WriteString(StringBuilder json, string value)
        {
            json.Append('"');
            foreach (var c in value)
            {
                if (c == '"' || c == '\\') json.Append('\\').Append(c);
                else if (c < ' ' || c > '~') json.Append("\\u").Append(((int)c).ToString("x4"));
                else json.Append(c);
            }
            return json.Append('"');
        }

        bool Take(char mark)
        {
            while (char.IsWhiteSpace(text[at])) at++;
            if (text[at] != mark) return false;
            at++;
            return true;
        }

        void Expect(char mark)
        {
            if (!Take(mark)) throw new FormatException("Expected " + mark + " at " + at);
        }

        object ReadValue(int depth)
        {
            if (depth > Deepest) throw new FormatException("Nested too deeply");
            if (Take('"')) return ReadString();
            if (Take('['))
            {
                var list = new List<object>();
                while (!Take(']'))
                {
                    if (list.Count > 0) Expect(',');
                    list.Add(ReadValue(depth + 1));
                }
                return list;
            }
            if (!Take('{')) return ReadWord();
            var map = new Dictionary<string, object>();
            while (!Take('}'))
            {
                if (map.Count > 0) Expect(',');
                Expect('"');
                var key = ReadString();
                Expect(':');
                map[key] = ReadValue(depth + 1);
            }
            return map;
        }

        object ReadWord()
        {
            var start = at;
            while (at < text.Length && (char.IsLetterOrDigit(text[at]) || "+-.".IndexOf(text[at]) >= 0)) at++;
            var word = text.Substring(start, at - start);
            long signed;
            ulong unsigned;
            if (word == "null") return null;
            if (word == "true" || word == "false") return word == "true";
            if (long.TryParse(word, NumberStyles.AllowLeadingSign, Invariant, out signed)) return signed;
            if (ulong.TryParse(word, NumberStyles.None, Invariant, out unsigned)) return unsigned;
            return double.Parse(word, NumberStyles.Float, Invariant);
        }

        string ReadString()
        {
            var result = new StringBuilder();
            for (char c; (c = text[at++]) != '"';)
            {
                if (c != '\\') result.Append(c);
                else if ((c = text[at++]) != 'u') result.Append("\"\\/\b\f\n\r\t"["\"\\/bfnrt".IndexOf(c)]);
                else result.Append((char)Convert.ToInt32(text.Substring((at += 4) - 4, 4), 16));
            }
            return result.ToString();
        }
    }
}
