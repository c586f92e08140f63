using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace CraneMonitor.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Revisions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "EffectiveFrom",
                table: "MachineRevision",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "Reason",
                table: "MachineRevision",
                type: "text",
                nullable: true,
                collation: "C");

            migrationBuilder.AddColumn<bool>(
                name: "EndedByEdit",
                table: "Alert",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.CreateTable(
                name: "RevisionEffect",
                columns: table => new
                {
                    Machine = table.Column<string>(type: "text", nullable: false, collation: "C"),
                    Revision = table.Column<int>(type: "integer", nullable: false),
                    Effect = table.Column<string>(type: "text", nullable: false, collation: "C")
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_RevisionEffect", x => new { x.Machine, x.Revision });
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "RevisionEffect");

            migrationBuilder.DropColumn(
                name: "EffectiveFrom",
                table: "MachineRevision");

            migrationBuilder.DropColumn(
                name: "Reason",
                table: "MachineRevision");

            migrationBuilder.DropColumn(
                name: "EndedByEdit",
                table: "Alert");
        }
    }
}
