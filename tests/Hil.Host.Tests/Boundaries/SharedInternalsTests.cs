using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Hil.Host.Tests.Boundaries;

/// <summary>A project may use only those internals of another that stand in the other's SharedInternals.txt.</summary>
public class SharedInternalsTests
{
    private static readonly string[] Names =
    [
        "Hil.Core",
        "Hil.Association",
        "Hil.Calibration",
        "Hil.Drivers",
        "Hil.SimulatedDevices",
        "Hil.Bench",
        "Hil.Reports",
    ];

    public static TheoryData<string> Libraries => [.. Names];

    [Theory]
    [MemberData(nameof(Libraries))]
    public void The_internals_that_other_projects_use_are_exactly_those_listed(string library)
    {
        var listed = File.ReadLines(Repository.PathOf($"src/{library}/SharedInternals.txt"))
            .Where(line => !line.StartsWith('#'))
            .ToArray();

        var used = Names
            .Append("hil")
            .SelectMany(user => References(Assembly.Load(user)))
            .Where(member => member.Module.Assembly.GetName().Name == library)
            .Select(NameIfInternal)
            .OfType<string>()
            .ToHashSet();

        var unlisted = used.Except(listed).Select(name => $"used, but not listed: {name}");
        var unused = listed.Except(used).Select(name => $"listed, but not used: {name}");
        var differences = unlisted.Concat(unused).ToArray();
        Assert.True(differences.Length == 0, string.Join('\n', differences));
    }

    // The types and members of other assemblies that the compiled code refers to.
    private static List<MemberInfo> References(Assembly assembly)
    {
        using var file = new PEReader(File.OpenRead(assembly.Location));
        var metadata = file.GetMetadataReader();
        var types = metadata.TypeReferences.Select(handle => MetadataTokens.GetToken(handle));
        bool IsOfPlainType(MemberReferenceHandle handle) =>
            metadata.GetMemberReference(handle).Parent.Kind == HandleKind.TypeReference;
        var members = metadata.MemberReferences.Where(IsOfPlainType).Select(handle => MetadataTokens.GetToken(handle));
        return [.. types.Concat(members).Select(assembly.ManifestModule.ResolveMember)];
    }

    // An internal type is shared as a whole, and a public type's internal members one by one.
    private static string NameIfInternal(MemberInfo member)
    {
        if (member is Type type)
        {
            return type.IsVisible ? null : type.FullName;
        }

        var isInternal = member is MethodBase { IsAssembly: true } or FieldInfo { IsAssembly: true };
        var name = member.Name.Replace("get_", "").Replace("set_", "");
        return isInternal && member.DeclaringType.IsVisible ? $"{member.DeclaringType.FullName}.{name}" : null;
    }
}
