using Hil.Core.Input;

namespace Hil.Core.Tests.Input;

public class TomlLimitsTests
{
    [Theory]
    [InlineData("", "a.", "a = 1", "has 100001 characters; at most 100")]
    [InlineData("[", "a.", "a]", "at most 100")]
    [InlineData("[[", "\"]\".", "a]]", "at most 100")]
    [InlineData("x = { ", "a.", "a = 1 }", "at most 100")]
    [InlineData("", "aa", " = [1, 2]", "at most 100")]
    [InlineData("x = ", "[", "", "more than 12 lists or tables")]
    [InlineData("x = ", "{a=", "", "look for a missing ] or }.")]
    [InlineData("x = [\'\'\'a\'\'\'\', ", "[", "", "more than 12 lists or tables")]
    [InlineData("", "a.", "a", "not valid TOML")]
    public void A_huge_key_or_deep_nesting_is_refused_with_its_line_in_little_memory(
        string start,
        string repeated,
        string end,
        string expected
    )
    {
        var text = "name = 'x'\n" + start + string.Concat(Enumerable.Repeat(repeated, 50_000)) + end;
        var before = GC.GetAllocatedBytesForCurrentThread();

        var refusal = Assert.Throws<InputException>(() => TomlDocument.Parse(text, "bench.toml"));

        Assert.StartsWith("bench.toml, line 2: ", refusal.Message);
        Assert.Contains(expected, refusal.Message);
        Assert.InRange(refusal.Message.Length, 0, 400);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000_000);
    }

    [Fact]
    public void Brackets_and_long_words_in_text_and_comments_do_not_count()
    {
        var noise = new string('[', 200) + " = ";
        var text =
            $"# it's {noise}\na = ['{noise}\\']\nb = \"\\\"{noise}\"\nc "
            + "= \"\"\"\n\"\"{noise}\n\"\"\"\n[d] # {noise}\ne = [[1], [2]]";

        var root = TomlDocument.Parse(text, "bench.toml");

        Assert.Equal("\"" + noise, root["b"].Text());
        Assert.NotNull(root.Section("d")["e"]);
    }
}
