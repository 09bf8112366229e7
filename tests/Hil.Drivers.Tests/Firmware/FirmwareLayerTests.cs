using System.Text.RegularExpressions;

namespace Hil.Drivers.Tests.Firmware;

public class FirmwareLayerTests
{
    [Fact]
    public void Each_file_calls_only_those_above_it_in_the_shared_header()
    {
        static string Source(string name) =>
            File.ReadAllText(Repository.PathOf($"firmware-protocol/controller/src/{name}"));
        static string[] Found(string text, string pattern) =>
            [.. Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        string[] files = [.. Found(Source("rhs_internal.h"), @"^/\* (rhs_\w+\.c) \*/"), "rhs.c"];
        var defined = new HashSet<string>();

        Assert.Equal(
            Directory.GetFiles(Repository.PathOf("firmware-protocol/controller/src"), "*.c").Length,
            files.Length
        );
        foreach (var file in files)
        {
            defined.UnionWith(Found(Source(file), @"^\w[\w ]*[ *](rhs_\w+)\("));
            Assert.Empty(Found(Source(file), @"\b(rhs_\w+)\(").Except(defined).Select(name => $"{file} calls {name}"));
        }
    }
}
