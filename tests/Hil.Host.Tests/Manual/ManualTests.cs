using System.CommandLine.Parsing;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Hil.Bench.Procedures;
using Hil.Drivers;
using Hil.Host.CommandLine;

namespace Hil.Host.Tests.Manual;

public partial class ManualTests
{
    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("docs"), "*.md")
                .Concat(Directory.GetFiles(Repository.PathOf("firmware-protocol"), "*.md"))
                .Select(path => Path.GetRelativePath(Repository.Root, path)),
            "README.md",
        ];

    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_first_hour_runs_as_written_in_an_empty_folder()
    {
        using var folder = new TemporaryFolder();
        await FirstHour.RunAsync(arguments =>
            OutsideTool.RunAsync("dotnet", [Cli.Assembly, .. arguments], folder.Path)
        );

        // The last command serves until it is stopped, here on a free port.
        using var serve = new HilProcess(
            "serve",
            folder.PathOf("bench.toml"),
            "--store",
            folder.PathOf("hil-runs"),
            "--port",
            "0",
            "--json"
        );
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var url = JsonElement.Parse(await serve.ReadLineAsync()).GetProperty("url").GetString();
        Assert.Equal(
            2,
            JsonElement
                .Parse(await http.GetStringAsync(url + "/api/aps/0/calibration"))
                .GetProperty("faulty_elements")
                .GetArrayLength()
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_parses_and_every_link_leads_somewhere(string page)
    {
        var procedures = ProcedureRegistry.BuiltIn.With(new Hil.Plugin.ElementScan());
        var plugins = new Plugins(procedures, DriverRegistry.BuiltIn);
        Assert.All(Commands(page), arguments => Assert.Empty(HilCommand.Create(plugins).Parse(arguments).Errors));
        Assert.All(Link().Matches(File.ReadAllText(Repository.PathOf(page))), link =>
        {
            var target =
                link.Groups["path"].Length == 0
                    ? Repository.PathOf(page)
                    : Path.Combine(Path.GetDirectoryName(Repository.PathOf(page)), link.Groups["path"].Value);
            Assert.True(Path.Exists(target), link.Value);
            if (link.Groups["anchor"].Success)
            {
                var anchors = File.ReadLines(target)
                    .Where(line => line.StartsWith('#'))
                    .Select(line =>
                        NotInAnchor().Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-')
                    );
                Assert.Contains(link.Groups["anchor"].Value, anchors);
            }
        });
    }

    [Fact]
    public async Task The_library_example_of_the_first_release_works_unchanged()
    {
        // The hash of the file at ea30c89. Show anything new in another example, since users have copied this one.
        var source = await File.ReadAllBytesAsync(Repository.PathOf("examples/Hil.Example/Program.cs"));
        Assert.Equal(
            "a78301bbc892fd944bbb3da20e72f54f5edc8e4dbf126cc7c57077758819c25e",
            Convert.ToHexStringLower(SHA256.HashData(source))
        );

        var result = await OutsideTool.RunAsync("dotnet", [Path.Combine(AppContext.BaseDirectory, "Hil.Example.dll")]);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Matches(
            @"Dead elements: 5\r?\nThe paper: .* 0\.\d\d .*\nMy rule: .* 0\.0\d .*\nJoint design: .* 1\.\d\d ",
            result.Out
        );
    }

    [Fact]
    public void The_projects_refer_to_each_other_as_the_architecture_page_says()
    {
        var rows = File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .Where(line => line.StartsWith("| `Hil.", StringComparison.Ordinal))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .ToArray();
        var projects = rows.Select(row => row[1].Trim('`')).ToArray();

        Assert.Equal(
            Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName).Order(),
            projects.Order()
        );
        Assert.All(rows.Zip(projects), entry =>
            Assert.Equal(
                projects.Where(other => entry.First[4].Contains(other[4..], StringComparison.Ordinal)).Order(),
                XDocument
                    .Load(Repository.PathOf($"src/{entry.Second}/{entry.Second}.csproj"))
                    .Descendants("ProjectReference")
                    .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value))
                    .Order()
            )
        );
    }

    internal static IEnumerable<string[]> Commands(string page) =>
        Command()
            .Matches(File.ReadAllText(Repository.PathOf(page)))
            .Select(match => CommandLineParser.SplitCommandLine(match.Groups[1].Value.Replace('\'', '"')).ToArray());

    // A line of a code block, up to any comment, pipe or redirection.
    [GeneratedRegex(@"(?m)^(?:\$ )?hil ((?:(?! +[#|>]).)+)")]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^a-z0-9 _-]")]
    private static partial Regex NotInAnchor();
}
