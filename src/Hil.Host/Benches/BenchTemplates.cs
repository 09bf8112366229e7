namespace Hil.Host.Benches;

/// <summary>The bench files of the examples folder, which the tool carries with it.</summary>
internal static class BenchTemplates
{
    public static string[] Names { get; } =
    ["turntable", "switch", "power", "mixed", "controller", "radio", "factory", "hall", "ideal-hall"];

    /// <summary>The files that go beside a set-up's bench file.</summary>
    public static string[] CompanionsOf(string name) =>
        name switch
        {
            "controller" => ["board.toml"],
            "radio" => ["radio_loopback.py", "radio_usrp.py", "radio_pluto.py", "radio_soapy.py"],
            _ => [],
        };

    public static string Text(string name) => FileText(name + ".toml");

    public static string FileText(string file)
    {
        var stream = typeof(BenchTemplates).Assembly.GetManifestResourceStream(file)
            ?? throw new ArgumentException($"{file} is no template.", nameof(file));
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
