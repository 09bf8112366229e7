namespace Hil.Calibration.Tests;

internal static class Damage
{
    private static readonly string[] Pieces =
    [
        "",
        "",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\"",
        "#",
        "!",
        "[",
        "]",
        "-",
        "0",
        "9999999999",
        "1e999",
        "null",
        "e",
        ".",
    ];

    /// <summary>The text with a few short stretches replaced.</summary>
    public static string Of(string text, Random random)
    {
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var at = random.Next(text.Length);
            text = text[..at] + Pieces[random.Next(Pieces.Length)] + text[Math.Min(text.Length, at + random.Next(4))..];
        }

        return text;
    }
}
